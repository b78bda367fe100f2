"""The geometry of a two-species system inside a window: nullclines, separatrices and levels."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, product, starmap
from operator import neg, sub, truediv

from lv.analysis.conserved import Conserved
from lv.analysis.contours import Grid, Line, Surface, guarded, zeros_along
from lv.dynamics.problem import Problem
from lv.dynamics.stability import Equilibrium
from lv.dynamics.system import System, compiled
from lv.equations import codegen
from lv.equations.algebra import build, derivative, substitute, term_sizes
from lv.equations.tree import MATH_ERRORS, ZERO, Expr
from lv.kernels.adaptive import FOREVER
from lv.solvers.factory import make_solver
from lv.solvers.trajectory import as_rows

Samples = Sequence[float]
# A contour's grid takes every second sample.
_COARSE = 2
_LEVEL_QUANTILES = (0.02, 0.08, 0.18, 0.32, 0.5, 0.68, 0.84)
_OFFSET = 1e-4
# A contour is only about this exact, in term sizes; and a few such points are just a crossing.
_AT_REST, _LEAST_POINTS = 1e-3, 6
_TOLERANCE, _SLICES, _SLICE = 1e-9, 16, 80


def _surface(problem: Problem, expr: Expr) -> Surface:
    function, values = compiled(problem.system, (expr,)), problem.values
    return lambda x, y: function(0.0, (x, y), values)[0]


@lru_cache(maxsize=32)
def _sampler(system: System, exprs: tuple[Expr, ...], axis: int) -> Callable[..., list[float]]:
    """A function that gives each expression at each sample along one axis, in a single call."""
    results = codegen.numbered("r", len(exprs))
    body = codegen.assignments(results, exprs, system.identifiers())
    body.append(f"found += {codegen.packed(results)}")
    loop = [f"for x{axis} in samples:", *codegen.indented(body)]
    return codegen.define(
        "state, values, samples", [*system.unpacking(), "found = []", *loop, "return found"]
    )


@lru_cache(maxsize=32)
def _graph(system: System, expr: Expr, axis: int) -> Callable[..., list[float]] | None:
    """For an expression that is linear in one species: its offset and slope along the other."""
    name = system.species[axis]
    slope = derivative(expr, name)
    if name not in expr.names or name in slope.names:
        return None
    return _sampler(system, (substitute(expr, {name: ZERO}), slope), 1 - axis)


def _solved(problem: Problem, expr: Expr, axis: int, samples: Samples) -> Line | None:
    """The zeros as a graph over the other axis; None if that might miss some."""
    if not (graph := _graph(problem.system, expr, axis)):
        return None
    try:
        found = graph((0.0, 0.0), problem.values, samples)
    except MATH_ERRORS:
        return None
    slopes = found[1::2]
    if min(slopes) <= 0 <= max(slopes):
        return None
    zeros = list(map(truediv, map(neg, found[::2]), slopes))
    rises = list(map(sub, zeros[1:], zeros))
    # A pole shows as one step that runs against both of its neighbours.
    steps = zip(rises, rises[1:], rises[2:], strict=False) if min(rises) < 0 < max(rises) else ()
    if any(a * b < 0 > b * c for a, b, c in steps) or not math.isfinite(sum(rises)):
        return None
    return list(zip(*((samples, zeros) if axis else (zeros, samples)), strict=True))


@lru_cache(maxsize=32)
def straight(system: System, species: int) -> bool:
    """Whether a species' `nullcline` is one straight line, as in Lotka and Volterra's models."""
    slopes = system.slopes([system.per_capita[species] or system.changes[species]])
    return all(slope.names.isdisjoint(system.species) for slope in slopes)


def nullcline(problem: Problem, species: int, xs: Samples, ys: Samples) -> list[Line]:
    """Where one species' net growth is zero, apart from where the species itself is."""
    system = problem.system
    expr = system.per_capita[species] or system.changes[species]
    if line := _solved(problem, expr, 1, xs) or _solved(problem, expr, 0, ys):
        return [line]
    # Where only one species matters, the lines are straight, and one row of samples finds them.
    if system.species[1] not in expr.names:
        return [list(product([x], ys)) for x in _zeros_on_axis(problem, expr, 0, xs)]
    if system.species[0] not in expr.names:
        return [list(product(xs, [y])) for y in _zeros_on_axis(problem, expr, 1, ys)]
    return Grid(_surface(problem, expr), xs[::_COARSE], ys[::_COARSE]).lines()


def _zeros_on_axis(problem: Problem, expr: Expr, axis: int, samples: Samples) -> list[float]:
    """Where an expression in one species alone passes through zero."""
    surface = _surface(problem, expr)
    path = list(product([0.0], samples) if axis else product(samples, [0.0]))
    try:
        values = _sampler(problem.system, (expr,), axis)((0.0, 0.0), problem.values, samples)
    except MATH_ERRORS:
        values = list(starmap(guarded(surface), path))
    return [point[axis] for point in zeros_along(surface, path, values)]


def equilibrium_lines(problem: Problem, xs: Samples, ys: Samples) -> list[Line]:
    """The stretches of the nullclines and of the axes on which both rates vanish."""
    system = problem.system
    rates = compiled(system, system.changes + tuple(map(term_sizes, system.changes)))

    def at_rest(point: tuple[float, ...]) -> bool:
        try:
            f, g, f_size, g_size = rates(0.0, point, problem.values)
        except MATH_ERRORS:
            return False
        return abs(f) <= _AT_REST * f_size and abs(g) <= _AT_REST * g_size

    lines = nullcline(problem, 0 if system.changes[0] != ZERO else 1, xs, ys)
    lines += [[(0.0, y) for y in ys], [(x, 0.0) for x in xs]]
    stretches = (list(run) for line in lines for rest, run in groupby(line, at_rest) if rest)
    return [line for line in stretches if len(line) >= _LEAST_POINTS]


def level_curves(conserved: Conserved, xs: Samples, ys: Samples) -> list[Line]:
    """Curves of constant V, spread over the window."""
    grid = Grid(_surface(conserved.problem, conserved.expr), xs[::_COARSE], ys[::_COARSE])
    values = sorted(value for column in grid.values for value in column if math.isfinite(value))
    levels = [values[int(share * len(values))] for share in _LEVEL_QUANTILES] if values else []
    return [line for level in levels for line in grid.lines(level)]


@lru_cache(maxsize=8)
def _reversed(system: System) -> System:
    return replace(system, equations=tuple(build("neg", rate) for rate in system.changes))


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
        solver = make_solver(Problem(system, problem.values, start), tolerance=_TOLERANCE, detail=1)
        flat = [0.0, x, y]
        for _slice in range(_SLICES):
            flat += solver.sample([FOREVER], _SLICE)
            if solver.time == FOREVER or length((flat[-2], flat[-1])) > 5:
                break
        lines.append([(row[1], row[2]) for row in as_rows(flat, 2)])
    return lines
