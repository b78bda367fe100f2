"""Tell a true zero from rounding error, and from a pole."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from lv.equations.algebra import derivative
from lv.equations.system import System
from lv.equations.tree import MATH_ERRORS, ONE, Expr

# A value this small, beside the terms that it came from, is zero but for rounding.
ROUNDING = 1e-13
_RESIDUAL = 1e-10
_AT_POLE = 1e-11


@lru_cache(maxsize=4096)
def term_sizes(expr: Expr) -> Expr:
    """What an expression would be if none of its terms cancelled."""
    if expr.op in {"+", "-"}:
        return Expr("+", *map(term_sizes, expr.args))
    if expr.op == "*":
        return Expr("*", *map(term_sizes, expr.args))
    if expr.op in {"neg", "abs"}:
        return term_sizes(expr.args[0])
    if expr.op == "/":
        return Expr("/", term_sizes(expr.args[0]), Expr("abs", expr.args[1]))
    if expr.op in {"sin", "cos", "ln"}:  # sin(pi) and ln(1) cancel out of sight
        hidden = ONE if expr.op == "ln" else Expr("min", ONE, term_sizes(expr.args[0]))
        return Expr("+", Expr("abs", expr), hidden)
    return Expr("abs", expr)


def parts(expr: Expr) -> Iterator[Expr]:
    """An expression and everything inside it."""
    yield expr
    for arg in expr.args:
        yield from parts(arg)


class Residuals:
    """Checks whether some equations hold at a state."""

    def __init__(self, system: System, equations: Sequence[Expr], unknowns: Sequence[str]) -> None:
        self._columns = [system.species.index(name) for name in unknowns]
        inside = [part for equation in equations for part in parts(equation)]
        divisors = {part.args[1] for part in inside if part.op == "/"}
        divisors |= {
            part.args[0] for part in inside if part.op == "^" and _is_negative(part.args[1])
        }
        self._values = system.compile([e for x in equations for e in (x, term_sizes(x))])
        self._divisors = system.compile([e for x in divisors for e in (x, term_sizes(x))])
        self.slopes = [derivative(equation, name) for equation in equations for name in unknowns]
        self._slopes = system.compile(self.slopes)

    def linearised(
        self, state: Sequence[float], values: Sequence[float]
    ) -> tuple[Sequence[float], Sequence[float]]:
        """The value of each equation, and its slopes row by row. May raise one of MATH_ERRORS."""
        return self._values(0.0, state, values)[::2], self._slopes(0.0, state, values)

    def vanish(self, state: Sequence[float], values: Sequence[float]) -> bool:
        """Whether every equation is zero here, as nearly as floats can tell."""
        try:
            flat = self._divisors(0.0, state, values)
            if any(
                abs(x) <= _AT_POLE * size for x, size in zip(flat[::2], flat[1::2], strict=True)
            ):
                return False
            flat = self._values(0.0, state, values)
            for row, (value, size) in enumerate(zip(flat[::2], flat[1::2], strict=True)):
                excess = abs(value) - _RESIDUAL * size
                if not math.isfinite(excess):
                    return False
                if excess > 0 and not excess <= ROUNDING * self._spread(row, state, values):
                    return False
        except MATH_ERRORS:
            return False
        return True

    def _spread(self, row: int, state: Sequence[float], values: Sequence[float]) -> float:
        """How much rounding the state itself moves an equation, as in (x - 1)^3."""
        slopes = self._slopes(0.0, state, values)[row * len(self._columns) :]
        return sum(abs(slope * state[i]) for slope, i in zip(slopes, self._columns, strict=False))


def _is_negative(expr: Expr) -> bool:
    return expr.op == "neg" or expr.value < 0
