"""Runs that creep toward an equilibrium on the very border of stability, as when R0 is exactly 1.

Such a run closes in only as a power of time. Rounding, or the limit on work, ends it on the way.
"""

from collections.abc import Sequence

from lv.analysis.equilibria.search import Equilibria
from lv.dynamics.problem import Problem, distance
from lv.dynamics.stability import Equilibrium
from lv.dynamics.system import State
from lv.jobs import Job
from lv.solvers.factory import make_solver
from lv.solvers.trajectory import as_rows

_ARRIVED = 1e-5  # of each variable's peak: where rounding hides a rate of the third order
_GENERATIONS, _WINDOW = (1_250, 5_000, 20_000), 60  # a window holds a few turns of a spiral
_SHRINKS, _NEAR = 0.6, 0.03  # a distance of 1/sqrt(t) halves from one window to the next


def _is_marginal(point: Equilibrium) -> bool:
    return bool(point.exponents) and point.exponents[0].real == 0


def marginal_point_at(state: State, peak: Sequence[float], found: Equilibria) -> Equilibrium | None:
    """The nearest equilibrium, if it is marginal and a run with these peaks is all but there."""
    near = min(found.points, key=lambda e: distance(state, e.state, peak), default=None)
    isolated = not found.continuum or found.totals
    arrived = near and isolated and distance(state, near.state, peak) < _ARRIVED
    return near if near and arrived and _is_marginal(near) else None


def marginal_limit(
    problem: Problem, peak: Sequence[float], found: Equilibria
) -> Job[Equilibrium | None]:
    """The marginal equilibrium to which generations come steadily closer, if there is one."""
    if found.continuum or not (points := list(filter(_is_marginal, found.points))):
        return None
    times = [float(end - k) for end in _GENERATIONS for k in range(_WINDOW, 0, -1)]
    flat = yield from make_solver(problem).sampling(times, 2 * _GENERATIONS[-1])
    rows = as_rows(flat, problem.system.size)
    for point in points if len(rows) == len(times) else ():
        gaps = [distance(row[1:], point.state, peak) for row in rows]
        a, b, c = (max(gaps[k : k + _WINDOW]) for k in range(0, len(gaps), _WINDOW))
        if b < _SHRINKS * a and c < min(_SHRINKS * b, _NEAR):
            return point
    return None
