"""One lap around an equilibrium in the plane: does the orbit come back nearer, or further out?

This tells a slow spiral from a limit cycle without waiting for either to settle.
"""

from lv.analysis.attractors.flow import SLICE, LostError, Row, crossing, follow, solver_from
from lv.equations.system import State
from lv.jobs import Job
from lv.solvers.problem import Problem

_TOLERANCE = 1e-12
# A lap's change below this, as a share of the position, is within the integration's error.
_NOISE = 2e-10
_LAP_STEPS = 6_000
_RATIO = 0.85
_SMALLEST = 1e-3
_MAX_PROBES = 60
_SOLVE_ITERATIONS = 40


class ReturnMap:
    """Laps that begin and end on the line running right from a point. May raise LostError."""

    def __init__(self, problem: Problem, centre: State) -> None:
        self.problem = problem
        self.centre = centre

    def point(self, radius: float) -> State:
        """The point of the line at this distance."""
        return self.centre[0] + radius, self.centre[1]

    def lap(self, radius: float, start: State | None = None) -> Job[tuple[float, float]]:
        """The next distance at which the orbit meets the line, and the time that takes."""
        x, y = self.centre
        upward = self.problem.system.field(0.0, self.point(radius), self.problem.values)[1]

        def height(row: Row) -> float:
            return (row[2] - y) * upward

        last = (0.0, *(start or self.point(radius)))
        solver = solver_from(self.problem, last, _TOLERANCE)
        for _slice in range(_LAP_STEPS // SLICE):
            for row in (yield from follow(solver, SLICE)):
                if height(last) < 0 <= height(row) and row[1] > x:
                    met = crossing(self.problem, last, row, height, _TOLERANCE)
                    return met[1] - x, met[0]
                last = row
        raise LostError

    def drift(self, radius: float) -> Job[int]:
        """1 if a lap ends further out, -1 if nearer, 0 if no change can be measured."""
        change = (yield from self.lap(radius))[0] - radius
        noise = _NOISE * (abs(self.centre[0]) + radius)
        return (change > noise) - (change < -noise)

    def destination(self, radius: float) -> Job[float | None]:
        """Where laps from here lead: 0 for the centre, or a cycle's distance. None if unclear."""
        direction = yield from self.drift(radius)
        if not direction:
            return None
        smallest = _SMALLEST * radius
        known = radius
        for _probe in range(_MAX_PROBES):
            radius *= _RATIO**-direction
            if radius < smallest:
                return 0.0
            drift = yield from self.drift(radius)
            if drift == -direction:
                return (yield from self._cycle_between(min(known, radius), max(known, radius)))
            known = radius if drift else known
        return None

    def _cycle_between(self, inner: float, outer: float) -> Job[float]:
        for _iteration in range(_SOLVE_ITERATIONS):
            middle = (inner + outer) / 2
            drift = yield from self.drift(middle)
            if not drift:
                break
            inner, outer = (middle, outer) if drift > 0 else (inner, middle)
        return middle
