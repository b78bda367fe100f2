"""Totals that the equations keep constant, such as S + I in an epidemic with no deaths.

Each leaves a line of equilibria, of which a run can reach only those with its own total. So one
variable is written in terms of the others, and the smaller system is analysed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

from lv.analysis.signs import is_zero
from lv.dynamics.matrices import solve
from lv.dynamics.problem import Problem
from lv.dynamics.system import State, System
from lv.equations.algebra import build, substitute
from lv.equations.tree import MATH_ERRORS, ZERO, Expr, number, symbol


@dataclass(frozen=True)
class Total:
    """A constant sum of variables, and the problem that is left without the one at `index`."""

    formula: Expr
    value: float
    weights: State  # 1 at `index`
    index: int
    reduced: Problem

    def lift(self, state: State) -> State:
        """The whole state for one of the reduced problem. It may have a negative population."""
        parts = [w * x for w, x in zip(self.weights, _with(state, self.index, 0.0), strict=True)]
        left = self.value - math.fsum(parts)
        return _with(state, self.index, left if abs(left) > 1e-12 * sum(map(abs, parts)) else 0.0)


def _with(state: State, index: int, value: float) -> State:
    return (*state[:index], value, *state[index:])


def _sum(weights: State, exprs: tuple[Expr, ...]) -> Expr:
    terms = (build("*", number(w), expr) for w, expr in zip(weights, exprs, strict=True))
    return reduce(lambda total, term: build("+", total, term), terms, ZERO)


@lru_cache(maxsize=64)
def _weights(system: System) -> tuple[int, State] | None:
    """Weights with which the rates seem to add up to zero, whatever the parameters."""
    n, rows = system.size, []
    for k in range(n):
        numbers = [
            1 + math.sin(i * i + 7.3 * i * k + k) / 2
            for i in range(1, 1 + n + len(system.parameters))
        ]
        try:
            rows.append(list(system.field(0.0, numbers[:n], numbers[n:])))
        except MATH_ERRORS:
            return None
    for found in solve(rows, [0.0] * n)[1]:
        used = [i for i, weight in enumerate(found) if abs(weight) > 1e-9]
        # Keeping the variables that are factors of their own rates keeps their faces apart.
        index = min(used, key=lambda i: system.per_capita[i] is not None)
        return index, tuple(
            float(f"{w / found[index]:.14g}") * (i in used) for i, w in enumerate(found)
        )
    return None


def find_totals(problem: Problem) -> list[Total]:
    """Each total that can be proved constant. Every one is a total of the problem before it."""
    system = problem.system
    if system.size < 2 or system.delays or not (guess := _weights(system)):
        return []
    index, weights = guess
    if not is_zero(problem, _sum(weights, system.changes)):
        return []
    variables, name = tuple(map(symbol, system.species)), f"total {system.size}"
    others = _sum(tuple(w * (i != index) for i, w in enumerate(weights)), variables)
    removed = {system.species[index]: build("-", symbol(name), others)}
    kept = [i for i in range(system.size) if i != index]
    equations = {system.species[i]: substitute(system.equations[i], removed) for i in kept}
    smaller = system.with_equations(equations, name)
    value = math.fsum(w * x for w, x in zip(weights, problem.start, strict=True))
    start = tuple(problem.start[i] for i in kept)
    reduced = replace(problem, system=smaller, values=(*problem.values, value), start=start)
    return [Total(_sum(weights, variables), value, weights, index, reduced), *find_totals(reduced)]


def lifted(totals: Sequence[Total], state: State) -> State:
    """The whole state for one of the last reduced problem."""
    for total in reversed(totals):
        state = total.lift(state)
    return state
