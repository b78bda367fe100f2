"""Solve equations one unknown at a time, where their form allows it.

A *branch* is a partial solution: a state in which the unknowns solved so far are filled in. Each
step of an elimination extends a branch into none, one or several.
"""

import itertools
import math
from collections.abc import Sequence
from functools import partial

from lv.analysis.equilibria.polynomials import numerator, real_roots
from lv.analysis.equilibria.residuals import ROUNDING, subtrees, term_sizes
from lv.analysis.equilibria.scanning import scan
from lv.analysis.signs import possible_signs
from lv.equations.algebra import build, derivative, factor_out, substitute
from lv.equations.system import State, System
from lv.equations.tree import MATH_ERRORS, Expr
from lv.jobs import Job
from lv.solvers.problem import Problem

_MAX_SIZE = 600  # nodes in an equation; substitution swells them, and beyond this Newton is used
_MAX_BRANCHES = 256  # two roots for each of eight species
_MAX_SCANS = 16  # branches scanned, those nearest zero, since each scan may find a dozen roots
Branches = list[list[float]]


class _Condition:
    """An expression in what is already known, which must be zero, or must not be."""

    exact = True

    def __init__(self, system: System, expr: Expr, *, is_divisor: bool) -> None:
        self._is_divisor = is_divisor
        self._evaluate = system.compile([expr, term_sizes(expr)])

    def extend(self, state: list[float], values: State, _scale: float) -> Branches | None:
        """The branch if it meets the condition, else no branch; None if a divisor vanishes."""
        value, size = self._evaluate(0.0, state, values)
        if abs(value) <= 1000 * ROUNDING * size:  # the earlier steps' errors add up
            return None if self._is_divisor else [state]
        return [state] if self._is_divisor else []


class _Divisor:
    """An expression in populations still unknown, which must be proved never to be zero."""

    exact = True

    def __init__(self, system: System, expr: Expr) -> None:
        self._system, self._expr = system, expr

    def extend(self, state: list[float], values: State, _scale: float) -> Branches | None:
        """The branch, or None if there is no proof."""
        signs = possible_signs(Problem(self._system, values, ()), self._expr)
        return None if 0 in signs else [state]


class _Unknown:
    """An equation with one unknown left in it. It is `exact` if it is a polynomial in that one."""

    def __init__(self, system: System, equation: Expr, name: str) -> None:
        self._index = system.species.index(name)
        self._signed = system.signed
        ops = {part.op for part in subtrees(equation) if name in part.names}
        periodic, piecewise = bool(ops & {"sin", "cos"}), bool(ops & {"abs", "min", "max"})
        self._scan = partial(scan, signed=system.signed, periodic=periodic, piecewise=piecewise)
        polynomial = numerator(equation, name)
        self.exact = polynomial is not None
        if polynomial is None:
            exprs = [equation, derivative(equation, name), term_sizes(equation)]
        else:
            exprs = [*polynomial, *map(term_sizes, polynomial)]
        self._evaluate = system.compile(exprs)

    def extend(self, state: list[float], values: State, scale: float) -> Branches | None:
        """A branch for each feasible root; None if the roots are not isolated."""
        before, after = state[: self._index], state[self._index + 1 :]
        if self.exact:
            roots = _polynomial_roots(self._evaluate(0.0, state, values))
        else:
            roots = self._scan(lambda x: self._evaluate(0.0, [*before, x, *after], values), scale)
        if roots is None:
            return None
        return [[*before, x + 0.0, *after] for x in roots if self._signed or x > 0]


def _polynomial_roots(flat: State) -> list[float] | None:
    """The real roots, given the coefficients and then their term sizes. None if all are zero."""
    if not all(map(math.isfinite, flat)):
        return []
    sizes = flat[len(flat) // 2 :]
    # Left as rounding error, a top coefficient gives a huge false root and a constant a tiny one.
    kept = [c if abs(c) > ROUNDING * size else 0.0 for c, size in zip(flat, sizes, strict=False)]
    while kept and not kept[-1]:
        kept.pop()
    return real_roots(kept, sizes[: len(kept)]) if kept else None


class Elimination:
    """A plan for solving equations one unknown at a time, made once for any parameter values.

    A plan that breaks off before the last unknown can still show that there is no root.
    """

    def __init__(self, system: System, equations: Sequence[Expr], unknowns: Sequence[str]) -> None:
        self._system = system
        self._steps: list[_Condition | _Divisor | _Unknown] = []
        self._complete = self._plan(list(equations), list(unknowns))

    def _plan(self, equations: list[Expr], unknowns: list[str]) -> bool:
        """Add the steps that solve for these unknowns. Returns whether they reach every one."""
        if not unknowns:
            return True
        if not equations or max(equation.size for equation in equations) > _MAX_SIZE:
            return False
        for name in () if self._system.signed else unknowns:  # a population here is not zero
            equations = [factor_out(equation, name) or equation for equation in equations]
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
        """Remove an unknown that one equation is linear in, with a coefficient that is not zero.

        One that holds other unknowns will do only among populations, where its sign may be proved.
        """
        options = []
        for (i, equation), name in itertools.product(enumerate(equations), unknowns):
            match numerator(equation, name):
                case [offset, coefficient]:
                    varies = not coefficient.names.isdisjoint(unknowns)
                    if not (varies and self._system.signed):
                        options.append((varies, i, name, offset, coefficient))
        if not options:
            return False
        varies, i, name, offset, coefficient = min(options, key=lambda option: option[0])
        self._steps.append(
            _Divisor(self._system, coefficient)
            if varies
            else _Condition(self._system, coefficient, is_divisor=True)
        )
        solved = {name: build("neg", build("/", offset, coefficient))}
        rest = [substitute(e, solved) for e in equations[:i] + equations[i + 1 :]]
        if not self._plan(rest, [other for other in unknowns if other != name]):
            return False
        self._steps.append(_Unknown(self._system, equations[i], name))
        return True

    def candidates(self, values: State, scale: float) -> Job[tuple[list[State] | None, bool]]:
        """States that may be roots, for the caller to check, and whether no root can be missing.

        The states are None where elimination cannot tell. Scans are centred on the size `scale`.
        """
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
