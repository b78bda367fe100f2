"""Where the rates vanish on one face of the state space, with some species held at zero."""

import itertools
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from lv.analysis.equilibria.elimination import Elimination
from lv.analysis.equilibria.matrices import equilibrated, solve, square
from lv.analysis.equilibria.newton import Search, whole_state
from lv.analysis.equilibria.residuals import Residuals, term_sizes
from lv.equations.algebra import substitute
from lv.equations.system import State, System
from lv.equations.tree import MATH_ERRORS, ZERO
from lv.jobs import Job

__all__ = ["Roots", "face", "faces", "term_sizes"]


class Roots(NamedTuple):
    """The isolated roots, and samples of any line or surface of them."""

    isolated: list[State]
    non_isolated: list[State]
    exhaustive: bool


class Face:
    """The equations of the species that are present. Where it can, it uses per-capita rates.

    Parameters that are zero are left out, because they change which way of solving works.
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
        self._linear = all(slope.names.isdisjoint(names) for slope in self._residuals.slopes)

    @cached_property
    def _elimination(self) -> Elimination:
        return Elimination(self._system, [*self._rates, *self._inflows], self._names)

    def roots(self, values: State, scale: float) -> Job[Roots]:
        """Solve outright if possible, else one unknown at a time, else by searching."""
        exhaustive = True
        non_isolated: list[State] = []
        found = self._linear_roots(values) if self._linear else None
        if found is None:
            found, exhaustive = yield from self._elimination.candidates(values, scale)
        if found is None:
            search = Search(self._system, self._present, self._residuals, values, scale)
            found, non_isolated = yield from search.roots(linear=self._linear)
            exhaustive = self._linear and bool(non_isolated)
        return Roots(self._at_rest(found, values), self._at_rest(non_isolated, values), exhaustive)

    def _at_rest(self, states: list[State], values: State) -> list[State]:
        checks = [check for check in (self._residuals, self._no_inflow) if check]
        resting = []
        for state in states:
            try:
                self._system.field(0.0, state, values)
            except MATH_ERRORS:  # 0/0, which leaving out the zeros had hidden
                continue
            if all(check.vanish(state, values) for check in checks):
                resting.append(state)
        return sorted(resting)

    def _linear_roots(self, values: State) -> list[State] | None:
        """None where there may be a whole line of solutions."""
        size = self._system.size
        try:
            offsets, slopes = self._residuals.linearised([0.0] * size, values)
            matrix, rows, columns = equilibrated(square(slopes))
            scaled, null_space = solve(
                matrix, [-x / row for x, row in zip(offsets, rows, strict=True)]
            )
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
