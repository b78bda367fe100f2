"""Undo and redo, over scenarios."""

from collections import deque

from lv.state.scenario import Scenario

DEPTH = 100


class Undo:
    """Remembers changes to the run. A change of view alone is not worth a step."""

    def __init__(self) -> None:
        self.past: deque[Scenario] = deque(maxlen=DEPTH)
        self.future: deque[Scenario] = deque()

    def record(self, old: Scenario, new: Scenario) -> None:
        """Note that one scenario gave way to another."""
        if old.model != new.model or not old.same_run(new):
            self.past.append(old)
            self.future.clear()

    def travel(self, present: Scenario, *, back: bool) -> Scenario:
        """The scenario before or after the present one; the present one if there is none."""
        source, target = (self.past, self.future) if back else (self.future, self.past)
        if not source:
            return present
        target.append(present)
        return source.pop()
