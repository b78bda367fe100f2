"""Solve equations one unknown at a time, where their form allows it."""

import math
from collections.abc import Sequence

from lv.analysis.equilibria.polynomials import numerator, real_roots
from lv.analysis.equilibria.residuals import ROUNDING, parts, term_sizes
from lv.analysis.equilibria.scanning import scan
from lv.equations.algebra import build, derivative, substitute
from lv.equations.system import State, System
from lv.equations.tree import MATH_ERRORS, Expr
from lv.jobs import Job

_MAX_SIZE = 600
_MAX_BRANCHES = 256
# Each scan may find a dozen roots, so only the branches nearest zero are scanned further.
_MAX_SCANS = 16
Branches = list[list[float]]


class _Condition:
    """An expression in what is already known, which must be zero, or must not be."""

    exact = True

    def __init__(self, system: System, expr: Expr, *, is_divisor: bool) -> None:
        self._is_divisor = is_divisor
        self._evaluate = system.compile([expr, term_sizes(expr)])

    def extend(self, state: list[float], values: State, _scale: float) -> Branches | None:
        value, size = self._evaluate(0.0, state, values)
        if abs(value) <= 1000 * ROUNDING * size:
            return None if self._is_divisor else [state]
        return [state] if self._is_divisor else []


class _Unknown:
    """An equation with one unknown left in it."""

    def __init__(self, system: System, equation: Expr, name: str) -> None:
        self._index = system.species.index(name)
        self._signed = system.signed
        self._ops = {part.op for part in parts(equation) if name in part.names}
        polynomial = numerator(equation, name)
        self.exact = polynomial is not None
        if polynomial is None:
            exprs = [equation, derivative(equation, name), term_sizes(equation)]
        else:
            exprs = [*polynomial, *map(term_sizes, polynomial)]
        self._evaluate = system.compile(exprs)

    def extend(self, state: list[float], values: State, scale: float) -> Branches | None:
        before, after = state[: self._index], state[self._index + 1 :]
        if self.exact:
            roots = _polynomial_roots(self._evaluate(0.0, state, values))
        else:
            roots = scan(
                lambda x: self._evaluate(0.0, [*before, x, *after], values),
                scale,
                signed=self._signed,
                periodic=not self._ops.isdisjoint({"sin", "cos"}),
                piecewise=not self._ops.isdisjoint({"abs", "min", "max"}),
            )
        if roots is None:
            return None
        return [[*before, x + 0.0, *after] for x in roots if self._signed or x > 0]


def _polynomial_roots(flat: State) -> list[float] | None:
    if not all(map(math.isfinite, flat)):
        return []
    sizes = flat[len(flat) // 2 :]
    # Left as rounding error, a top coefficient gives a huge false root and a constant a tiny one.
    kept = [c if abs(c) > ROUNDING * size else 0.0 for c, size in zip(flat, sizes, strict=False)]
    while kept and not kept[-1]:
        kept.pop()
    return real_roots(kept, sizes[: len(kept)]) if kept else None


class Elimination:
    """An order in which to solve. One that breaks off can still show that there is no root."""

    def __init__(self, system: System, equations: Sequence[Expr], unknowns: Sequence[str]) -> None:
        self._system = system
        self._steps: list[_Condition | _Unknown] = []
        self._complete = self._plan(list(equations), list(unknowns))

    def _plan(self, equations: list[Expr], unknowns: list[str]) -> bool:
        if not unknowns:
            return True
        if not equations or max(equation.size for equation in equations) > _MAX_SIZE:
            return False
        first, *rest = sorted(equations, key=lambda e: (len(e.names & {*unknowns}), e.size))
        involved = [name for name in unknowns if name in first.names]
        if not involved:
            self._steps.append(_Condition(self._system, first, is_divisor=False))
        elif len(involved) == 1:
            self._steps.append(_Unknown(self._system, first, involved[0]))
        else:
            return self._substitute([first, *rest], unknowns)
        return self._plan(rest, [name for name in unknowns if name not in involved])

    def _substitute(self, equations: list[Expr], unknowns: list[str]) -> bool:
        """Remove an unknown that one equation is linear in, with a known coefficient."""
        for i, equation in enumerate(equations):
            for name in unknowns:
                match numerator(equation, name):
                    case [offset, slope] if slope.names.isdisjoint(unknowns):
                        solved = {name: build("neg", build("/", offset, slope))}
                        rest = [substitute(e, solved) for e in equations[:i] + equations[i + 1 :]]
                        self._steps.append(_Condition(self._system, slope, is_divisor=True))
                        if not self._plan(rest, [other for other in unknowns if other != name]):
                            return False
                        self._steps.append(_Unknown(self._system, equation, name))
                        return True
        return False

    def candidates(self, values: State, scale: float) -> Job[tuple[list[State] | None, bool]]:
        """States for the caller to check, or None if this cannot tell; and whether that is all."""
        branches = [[0.0] * self._system.size]
        exhaustive = True
        for step in self._steps:
            exhaustive &= step.exact and len(branches) < _MAX_BRANCHES
            grown: Branches = []
            for state in branches if step.exact else branches[:_MAX_SCANS]:
                yield None
                try:
                    found = step.extend(state, values, scale)
                except MATH_ERRORS:
                    continue
                if found is None:
                    return None, False
                grown += found
            branches = sorted(grown, key=lambda state: math.hypot(*state))[:_MAX_BRANCHES]
        if branches and not self._complete:
            return None, False
        return [tuple(state) for state in branches], exhaustive
