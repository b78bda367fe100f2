"""Every feasible equilibrium, with its Jacobian, eigenvalues and kind."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import compress
from operator import add, le, not_, sub

from lv.analysis.angles import angles
from lv.analysis.equilibria import matrices
from lv.analysis.equilibria.characteristic import leading_roots
from lv.analysis.equilibria.faces import Roots, face, faces
from lv.analysis.equilibria.matrices import NEGLIGIBLE, Matrix
from lv.analysis.equilibria.multipliers import exponent_of, multipliers
from lv.analysis.equilibria.residuals import Residuals
from lv.analysis.equilibria.totals import Total, find_totals, lifted
from lv.equations.algebra import build
from lv.equations.system import Function, State, System
from lv.equations.tree import MATH_ERRORS, ZERO, Expr, symbol
from lv.i18n import N_
from lv.jobs import Job
from lv.kernels.bisection import SAME_SINGULAR, scale
from lv.kernels.run import SIZE_LIMIT
from lv.solvers.problem import Problem, distance

KINDS = (
    *(N_("stable node"), N_("stable spiral"), N_("centre"), N_("saddle")),
    *(N_("unstable node"), N_("unstable spiral"), N_("degenerate")),
)
MAX_LISTED = 256  # one for each face of eight species


@dataclass(frozen=True)
class Equilibrium:
    """A state where nothing changes. The Jacobian is empty where it does not exist.

    For generations, the eigenvalues are the multipliers. With delays they are the leading roots of
    the characteristic equation, and there is no one Jacobian.
    """

    state: State
    jacobian: Matrix
    eigenvalues: list[complex]
    kind: str
    discrete: bool = False

    @property
    def exponents(self) -> list[complex]:
        """The rates at which small disturbances grow and turn, the fastest growth first."""
        return list(map(exponent_of, self.eigenvalues)) if self.discrete else self.eigenvalues

    @property
    def stable(self) -> bool:
        """Whether the linearisation shows that it attracts."""
        return self.kind.startswith("stable")


@dataclass
class Equilibria:
    """The equilibria, those with the most species first, and samples of any line of them.

    Where a line ends because a species runs out, that end is among the points, as degenerate.
    """

    points: list[Equilibrium] = field(default_factory=list)
    continuum: list[State] = field(default_factory=list)
    exhaustive: bool = True  # solved outright, not searched for
    within: State = ()  # if searched for: bounds on the variables, inside which there is no other
    totals: list[Total] = field(default_factory=list)  # the points and their kinds are for these


def kind_of(values: list[complex]) -> str:
    """The kind of an equilibrium, from eigenvalues whose zeros are exact."""
    reals = [z.real for z in values]
    if not values or 0 in values:
        return "degenerate"
    if min(reals) < 0 < max(reals):
        return "saddle"
    if 0 in reals:
        return "degenerate" if any(reals) else "centre"
    shape = "spiral" if any(z.imag for z in values) else "node"
    return f"{'stable' if reals[0] < 0 else 'unstable'} {shape}"


def linearise(problem: Problem, state: State) -> Equilibrium:
    """An equilibrium with its Jacobian, eigenvalues and kind, given its state."""
    system = problem.system
    try:
        if system.delays:
            roots = leading_roots(problem, state)
            # The roots that are not listed all fade.
            unlisted = [complex(-math.inf)] * (system.size - len(roots) if roots else 0)
            leading = [z for z in roots if z.real >= 0][: system.size + 1] or roots[:1]
            others = [*roots[len(leading) :], *unlisted][: max(system.size - len(leading), 0)]
            # Only the first root decides whether runs swing, as it outlasts the others.
            kind = kind_of([*leading[:1], *(complex(z.real) or z for z in leading[1:] + others)])
            return Equilibrium(state, [], roots, kind)
        entries = tuple(_clean_jacobian(problem, state))
        matrix, values = matrices.square(entries), list(_eigenvalues(entries))
    except MATH_ERRORS:
        return Equilibrium(state, [], [], "degenerate")
    if not system.discrete:
        return Equilibrium(state, matrix, values, kind_of(values))
    factors = multipliers(values)
    matrix = [[x + (i == j) for j, x in enumerate(row)] for i, row in enumerate(matrix)]
    # A negative multiplier swaps sides each generation, which is no spiral.
    kind = kind_of([exponent_of(z if z.imag else abs(z)) for z in factors])
    return Equilibrium(state, matrix, factors, kind, discrete=True)


@lru_cache(maxsize=16)
def _eigenvalues(entries: tuple[float, ...]) -> tuple[complex, ...]:
    """Those of a Jacobian. They are remembered, since a slider leaves some Jacobians alone."""
    blocks = matrices.blocks(matrices.square(entries))
    return tuple(matrices.in_order([z for b in blocks for z in matrices.cleaned_eigenvalues(b)]))


@lru_cache(maxsize=300)
def _jacobian(system: System, present: tuple[bool, ...]) -> Function:
    """The Jacobian at rest, where a rate x g has x = 0 or g = 0.

    Leaving out the half of the product rule that vanishes keeps its rounding error from hiding
    weak damping, and avoids 0 times infinity in the slope of N (1 - N^0.5) at 0.
    """
    entries: list[Expr] = []
    for i, rate in enumerate(system.per_capita):
        if rate is None:
            entries += system.slopes([system.rates[i]])
        elif present[i]:
            entries += [build("*", symbol(system.species[i]), s) for s in system.slopes([rate])]
        else:
            entries += [rate if j == i else ZERO for j in range(system.size)]
    return system.compile(entries)


def _clean_jacobian(problem: Problem, state: State) -> list[float]:
    """The Jacobian row by row, with the entries that are only rounding error set to zero."""
    jacobian, values = _jacobian(problem.system, tuple(map(bool, state))), problem.values
    entries = jacobian(0.0, state, values)
    if not all(map(math.isfinite, entries)):
        raise OverflowError
    nudged = [(*state[:i], x * (1 + NEGLIGIBLE), *state[i + 1 :]) for i, x in enumerate(state) if x]
    errors = [0.0] * len(entries)
    for place in [(near, values) for near in nudged] + [(state, _shifted(values))]:
        with suppress(*MATH_ERRORS):
            errors = list(map(add, errors, map(abs, map(sub, entries, jacobian(0.0, *place)))))
    return [0.0 if abs(x) <= errors[k] else x for k, x in enumerate(entries)]


@lru_cache(maxsize=1)
def _shifted(values: State) -> State:
    """The parameters, each moved by its own tiny share, so that no difference of two stays zero."""
    return tuple(x * (1 + NEGLIGIBLE * math.sin(i * i + 1)) for i, x in enumerate(values))


def usual_size(problem: Problem) -> float:
    """The size of population to search around: the geometric mean of the starts, within limits."""
    sizes = [abs(x) for x in problem.start if x]
    return min(max(math.exp(sum(map(math.log, sizes)) / len(sizes)), 1e-3), 1e12) if sizes else 1.0


def typical_sizes(problem: Problem) -> State:
    """A size for each variable: its start, unless that is zero."""
    starts = problem.start
    return tuple([min(max(abs(x), 1e-30), 1e30) if x else usual_size(problem) for x in starts])


def angle_limits(problem: Problem, periods: float | None = None) -> dict[int, float]:
    """How far from zero to look in each angle: for some periods, and a little to hold the ends."""
    found = angles(problem)
    periods = periods or (3 if len(found) == 1 else 1)
    return {i: period * (periods + 1e-4) for i, period in found.items()}


def face_roots(problem: Problem, present: tuple[int, ...], limits: dict[int, float]) -> Job[Roots]:
    """The equilibria at which just the species with these indices are present."""
    system, values = problem.system, problem.values
    zeros = tuple(compress(system.parameters, map(not_, values)))
    return face(system, present, zeros).roots(values, typical_sizes(problem), limits)


def find_equilibria(problem: Problem) -> Job[Equilibria]:
    """The feasible equilibria of a problem. Equations that hold time have none.

    Where constant totals account for all lines of equilibria, those with the start's are given.
    Events are left out, but for the lasting changes that they make to parameters.
    """
    moved = any(event.sets(problem.system.species) for event in problem.events)  # so no total holds
    problem = problem.lasting
    found = yield from _face_by_face(problem)
    totals = find_totals(problem) if found.continuum and not moved else []
    if not totals or (reduced := (yield from _face_by_face(totals[-1].reduced))).continuum:
        return found
    points = [
        replace(point, state=state, jacobian=linearise(problem, state).jacobian)
        for point in reduced.points
        if min(state := lifted(totals, point.state)) >= 0 or problem.system.signed
    ]
    # A variable that a total stands in for follows from the others, so it needs no bound.
    within = reduced.within
    for total in reversed(totals) if within else ():
        within = (*within[: total.index], SIZE_LIMIT, *within[total.index :])
    return Equilibria(points, found.continuum, reduced.exhaustive, within, totals)


def _face_by_face(problem: Problem) -> Job[Equilibria]:
    result, size = Equilibria(), problem.system.size
    if not problem.system.autonomous:
        return result
    within, limits = [math.inf] * size, angle_limits(problem)
    for present in faces(problem.system):
        yield None
        roots = yield from face_roots(problem, present, limits)
        result.exhaustive &= roots.exhaustive
        for i in () if roots.exhaustive else present:
            within[i] = min(within[i], roots.within.get(i, 0.0))
        result.continuum += roots.non_isolated
        for state in roots.isolated:
            if len(result.points) == MAX_LISTED:
                return replace(result, exhaustive=False)
            result.points.append(linearise(problem, state))
            yield None
    if not result.exhaustive and all(within):
        result.within = tuple(min(bound, SIZE_LIMIT) for bound in within)
    return result


def including(problem: Problem, found: Equilibria, rest: State) -> Equilibria:
    """The list with the point at which a run came to rest. If that was missed, others may be."""
    system, scales = problem.system, list(map(scale, rest, typical_sizes(problem)))
    listed = any(distance(rest, point.state, scales) < SAME_SINGULAR for point in found.points)
    if listed or found.continuum or not system.autonomous:
        return found
    if not Residuals(system, system.rates, system.species).vanish(rest, problem.values):
        return found
    covered = found.within and all(map(le, map(abs, rest), found.within))
    within = () if covered else found.within
    points = [*found.points, linearise(problem, rest)]
    return replace(found, points=points, exhaustive=False, within=within)
