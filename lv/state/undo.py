"""Undo and redo, over scenarios."""

from collections import deque

from lv.state.scenario import Scenario

DEPTH = 100  # steps that can be undone; scenarios share their models, so each is small


class Undo:
    """The scenarios to go back and forward to. A change of view alone is not recorded."""

    def __init__(self) -> None:
        self.past: deque[Scenario] = deque(maxlen=DEPTH)
        self.future: deque[Scenario] = deque()

    def record(self, old: Scenario, new: Scenario) -> None:
        """Note that one scenario gave way to another."""
        if old.model != new.model or not old.same_run(new):
            self.past.append(old)
            self.future.clear()

    def travel(self, present: Scenario, *, back: bool) -> Scenario:
        """Undo if `back`, or else redo: the scenario to show next, or the present one if none."""
        source, target = (self.past, self.future) if back else (self.future, self.past)
        if not source:
            return present
        target.append(present)
        return source.pop()
