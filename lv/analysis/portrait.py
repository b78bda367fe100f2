"""The geometry of a two-species system inside a window: nullclines, separatrices and levels."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from lv.analysis.conserved import Conserved
from lv.analysis.contours import Grid, Line, Surface, guarded
from lv.analysis.equilibria import Equilibrium
from lv.analysis.flow import FOREVER, as_rows
from lv.engine.adaptive import Solver
from lv.engine.algebra import build, derivative
from lv.engine.system import Problem, System, compiled
from lv.engine.tree import Expr

Samples = Sequence[float]
# A contour's grid takes every third sample.
_COARSE = 3
_LEVEL_QUANTILES = (0.02, 0.08, 0.18, 0.32, 0.5, 0.68, 0.84)
_OFFSET = 1e-4
_TOLERANCE, _SLICES, _SLICE = 1e-9, 16, 40


def _surface(problem: Problem, expr: Expr) -> Surface:
    function, values = compiled(problem.system, (expr,)), problem.values
    return lambda x, y: function(0.0, (x, y), values)[0]


@lru_cache(maxsize=32)
def _linear_slope(expr: Expr, name: str) -> Expr | None:
    slope = derivative(expr, name)
    return slope if name in expr.names and name not in slope.names else None


def _solved(value: Surface, slope: Surface, samples: Samples) -> Line | None:
    """The zeros of value(u, 0) + slope(u) v as a graph over u; None if that might miss some."""
    slopes = [slope(u, 0.0) for u in samples]
    if not (all(s > 0 for s in slopes) or all(s < 0 for s in slopes)):
        return None
    line = [(u, -value(u, 0.0) / s) for u, s in zip(samples, slopes, strict=True)]
    rises = [b[1] - a[1] for a, b in itertools.pairwise(line)]
    # A pole shows as one step that runs against both of its neighbours.
    pole = any(a * b < 0 > b * c for a, b, c in zip(rises, rises[1:], rises[2:], strict=False))
    return None if pole or not math.isfinite(sum(rises)) else line


def nullcline(problem: Problem, species: int, xs: Samples, ys: Samples) -> list[Line]:
    """Where one species' net growth is zero, apart from where the species itself is."""
    system = problem.system
    expr = system.per_capita[species] or system.rates[species]
    value = guarded(_surface(problem, expr))
    by_y = _linear_slope(expr, system.species[1])
    if by_y and (line := _solved(value, guarded(_surface(problem, by_y)), xs)):
        return [line]
    if by_x := _linear_slope(expr, system.species[0]):
        slope = guarded(_surface(problem, by_x))
        if line := _solved(lambda y, x: value(x, y), lambda y, x: slope(x, y), ys):
            return [[(x, y) for y, x in line]]
    return Grid(value, xs[::_COARSE], ys[::_COARSE]).lines()


def level_curves(conserved: Conserved, xs: Samples, ys: Samples) -> list[Line]:
    """Curves of constant V, spread over the window."""
    grid = Grid(_surface(conserved.problem, conserved.expr), xs[::_COARSE], ys[::_COARSE])
    values = sorted(value for column in grid.values for value in column if math.isfinite(value))
    levels = [values[int(share * len(values))] for share in _LEVEL_QUANTILES] if values else []
    return [line for level in levels for line in grid.lines(level)]


@lru_cache(maxsize=8)
def _reversed(system: System) -> System:
    return replace(system, rates=tuple(build("neg", rate) for rate in system.rates))


def separatrices(
    problem: Problem, saddle: Equilibrium, xs: Samples, ys: Samples, *, incoming: bool
) -> list[Line]:
    """The orbits that run into a saddle, or those that leave it."""
    (a, b), (c, d) = saddle.jacobian
    value = saddle.eigenvalues[incoming].real
    width, height = max(-xs[0], xs[-1]), max(-ys[0], ys[-1])

    def length(vector: tuple[float, float]) -> float:
        return math.hypot(vector[0] / width, vector[1] / height)

    u, v = direction = max((b, value - a), (value - d, c), key=length)
    x, y = saddle.state
    system = _reversed(problem.system) if incoming else problem.system
    lines = []
    for step in (_OFFSET / length(direction), -_OFFSET / length(direction)):
        start = (x + step * u, y + step * v)
        if not system.signed and min(start) < 0:
            continue
        solver = Solver(Problem(system, problem.values, start), _TOLERANCE)
        flat = [0.0, x, y]
        for _slice in range(_SLICES):
            if solver.sample([FOREVER], flat, _SLICE, detail=1) or length((flat[-2], flat[-1])) > 5:
                break
        lines.append([(row[1], row[2]) for row in as_rows(flat, 2)])
    return lines
