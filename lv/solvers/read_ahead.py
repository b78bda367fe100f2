"""Rows for a caller that wants a step or two in each frame, with few calls of a kernel."""

from array import array
from collections.abc import Sequence

from lv.dynamics.system import State
from lv.solvers.solver import NO_LIMIT, Rows, Solver

_BATCH = 256  # steps: two seconds of play at normal speed
_FEW = 32  # for any more steps than this, a call of its own is worth its cost


class ReadAhead:
    """Stands for a solver, and gives the rows that it would give.

    Only uneventful stretches are read ahead, and by a copy. The solver itself follows when it is
    needed, so its events are never from the future.
    """

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self.steps, self.time, self.state = solver.steps, solver.time, solver.state
        self.events = solver.events
        self._rows: Rows = array("d")  # one for each step after `steps`
        self._scouted = 0  # the step up to which reading ahead has been tried

    @property
    def values(self) -> State:
        """The parameters, as events have left them so far."""
        return self._solver.values

    def advance(self, count: int, work: int = NO_LIMIT) -> Rows:
        """The rows for the next `count` multiples of dt, or as many as the work allows."""
        end = count * (width := len(self.state) + 1)
        if len(self._rows) < end and count <= _FEW and self.steps + count > self._scouted:
            self._scouted = self.steps + _BATCH
            self._rows = self._caught_up().peek(_BATCH, work)
        if not 0 < end <= len(self._rows):
            return self._following(self._caught_up().advance(count, work))
        rows = self._rows[:end]
        del self._rows[:end]
        self.steps += count
        self.time, self.state = rows[-width], tuple(rows[1 - width :])
        return rows

    def sample(self, times: Sequence[float], work: int = NO_LIMIT) -> Rows:
        """The rows for these times, or for as many as the work allows."""
        return self._following(self._caught_up().sample(times, work))

    def _caught_up(self) -> Solver:
        if behind := self.steps - self._solver.steps:
            self._solver.advance(behind)
        return self._solver

    def _following(self, rows: Rows) -> Rows:
        del self._rows[:]
        self.steps, self.time, self.state = (
            self._solver.steps,
            self._solver.time,
            self._solver.state,
        )
        return rows
