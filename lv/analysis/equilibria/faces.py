"""The equilibria on each face of the state space.

A *face* is the set of states in which some species are present and the others are zero.
"""

import itertools
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from lv.analysis.equilibria.elimination import Elimination
from lv.analysis.equilibria.matrices import equilibrated, solve, square
from lv.analysis.equilibria.newton import NewtonSearch, whole_state
from lv.analysis.equilibria.residuals import Residuals
from lv.equations.algebra import substitute
from lv.equations.system import State, System
from lv.equations.tree import MATH_ERRORS, ZERO
from lv.jobs import Job


class Roots(NamedTuple):
    """The isolated roots, samples of any line or surface of them, and whether those are all."""

    isolated: list[State]
    non_isolated: list[State]
    exhaustive: bool


class Face:
    """The equations of the species that are present, as per-capita rates where possible.

    `present` holds the indices of those species. The parameters named in `zeros` are left out of
    the equations, because that changes which way of solving works.
    """

    def __init__(self, system: System, present: tuple[int, ...], zeros: tuple[str, ...]) -> None:
        self._system = system
        self._present = present
        self._names = names = [system.species[i] for i in present]
        absent = [i for i in range(system.size) if i not in present]
        gone = dict.fromkeys([*zeros, *(system.species[i] for i in absent)], ZERO)
        rates = [(not system.signed and system.per_capita[i]) or system.rates[i] for i in present]
        self._rates = [substitute(rate, gone) for rate in rates]
        # An absent species stays so only where nothing flows into it.
        inflows = (substitute(system.rates[i], gone) for i in absent if not system.per_capita[i])
        self._inflows = [inflow for inflow in inflows if inflow != ZERO]
        self._residuals = Residuals(system, self._rates, names)
        self._no_inflow = Residuals(system, self._inflows, names) if self._inflows else None
        self._linear = all(entry.names.isdisjoint(names) for entry in self._residuals.jacobian)

    @cached_property
    def _elimination(self) -> Elimination:
        return Elimination(self._system, [*self._rates, *self._inflows], self._names)

    def roots(self, values: State, scale: float) -> Job[Roots]:
        """The equilibria, by a linear solution, else by elimination, else by Newton's method.

        `values` are the parameters, and `scale` is the size of population around which to search.
        """
        exhaustive = True
        non_isolated: list[State] = []
        found = self._linear_roots(values) if self._linear else None
        if found is None:
            found, exhaustive = yield from self._elimination.candidates(values, scale)
        if found is None:
            search = NewtonSearch(self._system, self._present, self._residuals, values, scale)
            found, non_isolated = yield from search.roots(linear=self._linear)
            exhaustive = self._linear and bool(non_isolated)
        if not any(self._residuals.balanced(state, values) for state in non_isolated):
            non_isolated, exhaustive = [], exhaustive and not non_isolated
        isolated = self._verified(found, values)
        return Roots(isolated, self._verified(non_isolated, values), exhaustive)

    def _verified(self, states: list[State], values: State) -> list[State]:
        """Those of some candidate states at which every rate is defined and vanishes, sorted."""
        checks = [check for check in (self._residuals, self._no_inflow) if check]
        verified = []
        for state in states:
            try:
                self._system.field(0.0, state, values)
            except MATH_ERRORS:  # 0/0, which leaving out the zeros had hidden
                continue
            if all(check.vanish(state, values) for check in checks):
                verified.append(state)
        return sorted(verified)

    def _linear_roots(self, values: State) -> list[State] | None:
        """The feasible root of linear equations, if any; None where there may be a line of them."""
        size = self._system.size
        try:
            offsets, jacobian = self._residuals.linearised([0.0] * size, values)
            matrix, rows, columns = equilibrated(square(jacobian))
            right = [-x / row for x, row in zip(offsets, rows, strict=True)]
            scaled, null_space = solve(matrix, right)
        except MATH_ERRORS:
            return None
        point = [x / column for x, column in zip(scaled, columns, strict=True)]
        state = whole_state(size, self._present, point)
        if null_space:
            return None if self._residuals.vanish(state, values) else []
        if not self._system.signed and not all(x > 0 for x in point):
            return []
        for i in self._present:
            zeroed = (*state[:i], 0.0, *state[i + 1 :])
            if self._residuals.vanish(zeroed, values):
                if not self._system.signed:
                    return []  # zero but for rounding, so it belongs to a smaller face
                state = zeroed
        return [state]


face = lru_cache(maxsize=600)(Face)


def faces(system: System) -> Iterator[tuple[int, ...]]:
    """Each set of species that might be present together, the largest first."""
    everyone = range(system.size)
    for count in [system.size] if system.signed else range(system.size, -1, -1):
        yield from itertools.combinations(everyone, count)
