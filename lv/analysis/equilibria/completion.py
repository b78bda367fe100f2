"""Completes a list of equilibria by interval bisection, and says over what region."""

import math
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lv.analysis.angles import angles
from lv.analysis.equilibria.residuals import Residuals
from lv.analysis.equilibria.search import MAX_LISTED, Equilibria, linearise, usual_size
from lv.compiler.runtime import create, sliced
from lv.equations.system import State
from lv.jobs import Job
from lv.kernels.bisection import SAME_SIMPLE, SAME_SINGULAR, Bisection, bisect, scale
from lv.solvers.problem import Problem, distance
from lv.solvers.tapes import load_tape, tape_fields

_REACHES = (1e9, 1e3, 2.0)  # in each variable's size; a smaller region is tried if one is too hard
_WORK, _SLICE = 4_000_000, 50_000  # boxes times nodes: for one region, and between pauses


def completed(problem: Problem, found: Equilibria) -> Job[Equilibria]:
    """The same list with the points that it lacked, and `within` if no other can lie there."""
    system = problem.system
    if found.exhaustive or found.continuum or angles(system):
        return found  # it is complete, or else there are equilibria without end
    columns = zip(problem.start, *(point.state for point in found.points), strict=True)
    sizes = [max(map(abs, column)) or usual_size(problem) for column in columns]
    fields, nodes = tape_fields(system, system.rates + system.slopes(system.rates))
    residuals, result = Residuals(system, system.rates, system.species), replace(found)
    for reach in _REACHES:
        within = tuple(10.0 ** math.ceil(math.log10(reach * size)) for size in sizes)
        search = create(Bisection, system.size)
        load_tape(search, fields)
        search.values, search.sizes = array("d", problem.values), array("d", sizes)
        for i, bound in enumerate(within):
            search.boxes[2 * i], search.boxes[2 * i + 1] = -bound * system.signed, bound
        search.pending = 1
        yield from sliced(bisect, search, _WORK // len(nodes), _SLICE // len(nodes) + 1)
        explained = not search.pending
        for state, simple in _specks(search):
            near = SAME_SIMPLE if simple else SAME_SINGULAR
            scales = list(map(scale, state, sizes))
            if any(distance(state, point.state, scales) < near for point in result.points):
                continue
            roots = [x for x in _rounded(state, sizes) if residuals.vanish(x, problem.values)]
            if simple and roots and len(result.points) < MAX_LISTED:
                result.points = [*result.points, linearise(problem, roots[0])]
            else:
                explained = False
        if explained:
            result.within = within
            break
    if len(result.points) > len(found.points):
        result.points.sort(key=lambda e: (0 if system.signed else e.state.count(0), e.state))
    return result


def including(problem: Problem, found: Equilibria, rest: State) -> Equilibria:
    """The list with the point at which a run came to rest, if a search has missed that."""
    system, scales = problem.system, [scale(x, usual_size(problem)) for x in rest]
    listed = any(distance(rest, point.state, scales) < SAME_SINGULAR for point in found.points)
    if listed or found.exhaustive or found.continuum:
        return found
    point, residuals = linearise(problem, rest), Residuals(system, system.rates, system.species)
    real = point.stable and residuals.vanish(rest, problem.values)
    return replace(found, points=[*found.points, point]) if real else found


def _specks(search: Bisection) -> Iterator[tuple[State, int]]:
    n = search.size
    for k in sorted(range(search.count), key=lambda k: -search.simple[k]):
        yield tuple(search.specks[k * n : (k + 1) * n]), search.simple[k]


def _rounded(state: State, sizes: Sequence[float]) -> tuple[State, State]:
    """A state with what may be the rounding errors of zeros removed, and then as it is."""
    return tuple(x if abs(x) > 1e-11 * s else 0.0 for x, s in zip(state, sizes, strict=True)), state
