"""Every feasible equilibrium, with its Jacobian, eigenvalues and kind."""

import math
from dataclasses import dataclass, field

from lv.analysis.jobs import Job
from lv.analysis.matrices import Matrix, eigenvalues, square
from lv.analysis.roots import face, faces, term_sizes
from lv.engine.system import Problem, State, compiled
from lv.engine.tree import MATH_ERRORS
from lv.i18n import N_

KINDS = (
    *(N_("stable node"), N_("stable spiral"), N_("centre"), N_("saddle")),
    *(N_("unstable node"), N_("unstable spiral"), N_("degenerate")),
)
# An entry or eigenvalue this small, beside the terms that it came from, is zero.
_ZERO = 1e-9
_DOUBLE_ROOT = 1e-7
MAX_LISTED = 256


@dataclass(frozen=True)
class Equilibrium:
    """A state where nothing changes. The Jacobian is empty where it does not exist."""

    state: State
    jacobian: Matrix
    eigenvalues: list[complex]
    kind: str

    @property
    def stable(self) -> bool:
        """Whether the linearisation shows that it attracts."""
        return self.kind.startswith("stable")


@dataclass
class Equilibria:
    """The isolated equilibria, those with the most species first, and samples of any others."""

    points: list[Equilibrium] = field(default_factory=list)
    continuum: list[State] = field(default_factory=list)
    exhaustive: bool = True  # solved outright, not searched for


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
    """Classify one equilibrium."""
    system = problem.system
    try:
        entries = system.jacobian(0.0, state, problem.values)
        sizes = compiled(system, tuple(map(term_sizes, system.rates)))(0.0, state, problem.values)
    except MATH_ERRORS:
        entries = (math.nan,)
    if not all(map(math.isfinite, entries)):
        return Equilibrium(state, [], [], "degenerate")
    matrix = square(entries)
    turnover = [size / abs(x) if x else 0.0 for size, x in zip(sizes, state, strict=True)]
    for i, rate in enumerate(system.per_capita):
        if rate is not None and not state[i]:
            turnover[i] = compiled(system, (term_sizes(rate),))(0.0, state, problem.values)[0]
        if abs(matrix[i][i]) <= _ZERO * turnover[i]:
            matrix[i][i] = 0.0
    found = eigenvalues(matrix)
    scale = max(map(abs, found))
    values = [
        complex(
            z.real if abs(z.real) > _ZERO * (abs(z) if z.imag else scale) else 0.0,
            z.imag if abs(z.imag) > _DOUBLE_ROOT * abs(z) else 0.0,
        )
        for z in found
    ]
    return Equilibrium(state, matrix, values, kind_of(values))


def usual_size(problem: Problem) -> float:
    """A size around which to search."""
    sizes = [abs(x) for x in problem.start if x]
    return min(max(math.exp(sum(map(math.log, sizes)) / len(sizes)), 1e-3), 1e12) if sizes else 1.0


def _at_rest(problem: Problem, state: State) -> bool:
    """Whether the equations have a value here, and no absent species is flowing in."""
    try:
        rates = problem.system.field(0.0, state, problem.values)
    except MATH_ERRORS:
        return False
    return problem.system.signed or all(x or not rate for x, rate in zip(state, rates, strict=True))


def find_equilibria(problem: Problem) -> Job[Equilibria]:
    """Search each face in turn. Equations that depend on time have none."""
    result = Equilibria()
    if not problem.system.autonomous:
        return result
    scale = usual_size(problem)
    for present in faces(problem.system):
        part = face(problem.system, present)
        yield
        isolated, crowded = part.roots(problem.values, scale)
        result.exhaustive &= part.linear
        result.continuum += [state for state in crowded if _at_rest(problem, state)]
        resting = sorted(state for state in isolated if _at_rest(problem, state))
        result.points += [linearise(problem, state) for state in resting]
    del result.points[MAX_LISTED:]
    return result
