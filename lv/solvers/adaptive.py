"""The `accurate` method: adaptive steps, on log populations where the equations allow."""

import sys
from collections.abc import Generator, Sequence
from typing import Any

from lv.equations.system import State
from lv.equations.tree import MATH_ERRORS
from lv.solvers.dormand_prince import ABSENT, FLOORED, FREE, LOG, kernel
from lv.solvers.events import Events, Stop
from lv.solvers.problem import Problem

TOLERANCE = 1e-10
FIRST_STEP = 1e-3
# A run may try RESERVE steps at a stretch, and earns REFILL more for each unit of time it covers.
# One that runs out is too stiff for an explicit method.
RESERVE, REFILL = 100_000, 4000.0
NO_LIMIT = sys.maxsize
# At TOLERANCE, every third step is close enough to draw a smooth curve.
_PLOT_DETAIL = 3


class Solver:
    """Gives the state at any increasing times, with bounded work for each request."""

    def __init__(self, problem: Problem, tolerance: float = TOLERANCE, time: float = 0.0) -> None:
        self.problem = problem
        self.tolerance = tolerance
        self.time = time  # how far the steps have got, which may be past the last sample
        self.events = Events()
        self._restart(problem.start)

    def _restart(self, state: State) -> None:
        problem, system = self.problem, self.problem.system
        modes = tuple(
            FREE if system.signed else FLOORED if rate is None else LOG if value > 0 else ABSENT
            for rate, value in zip(system.per_capita, state, strict=True)
        )
        typical = max(map(abs, state)) or 1.0
        self._steps: Generator[Any, Any, Any] = kernel(system, modes)(
            *(self.time, FIRST_STEP, state, problem.values, self.tolerance, typical),
            *(problem.threshold, self.events.clamped, RESERVE, REFILL),
        )
        try:
            next(self._steps)
        except MATH_ERRORS:
            self.events.stop = Stop("undefined", self.time)

    def sample(
        self,
        times: Sequence[float],
        rows: list[float],
        work: int = NO_LIMIT,
        detail: int = NO_LIMIT,
    ) -> int:
        """Add t and the state to `rows` for each time, and return how many were reached.

        At most `work` steps are tried. With `detail`, a row is also added whenever that many
        steps have gone by without one.
        """
        total = 0
        while times and work > 0 and not self.events.stop:
            try:
                reached, self.time, cause = self._steps.send(
                    (times, len(times), rows, work, detail)
                )
            except StopIteration as fallen:
                reached, self.time, state, work = fallen.value
                self._restart(self._without_fallen(state))
                total, times = total + reached, times[reached:]
                continue
            if cause:
                self.events.stop = Stop(cause, self.time)
            return total + int(reached)
        return total

    def _without_fallen(self, state: State) -> State:
        rates = self.problem.system.field(self.time, state, self.problem.values)
        fallen = [i for i, x in enumerate(state) if x < self.problem.threshold and rates[i] <= 0]
        for i in fallen:
            self.events.extinct.setdefault(i, self.time)
        return tuple(0.0 if i in fallen else value for i, value in enumerate(state))


class AdaptiveStepper:
    """Makes `accurate` step like a fixed method: dt only spaces the output."""

    def __init__(self, problem: Problem, dt: float, tolerance: float = TOLERANCE) -> None:
        self.dt = dt
        self.steps = 0
        self.state = problem.start
        self._solver = Solver(problem, tolerance)
        self.events = self._solver.events
        self._detail = _PLOT_DETAIL if tolerance <= TOLERANCE else 1

    def advance(self, count: int, rows: list[float], work: int) -> None:
        """Go up to `count` steps of dt on. Where dt is coarse, rows are added in between."""
        first = self.steps + 1
        times = [step * self.dt for step in range(first, first + min(count, work))]
        before = len(rows)
        self.steps += self._solver.sample(times, rows, work, self._detail)
        if len(rows) > before:
            self.state = tuple(rows[-len(self.state) :])
