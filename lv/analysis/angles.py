"""Variables that enter the equations only as angles, and so can be taken round a circle."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from lv.dynamics.problem import Problem
from lv.dynamics.system import System
from lv.equations.algebra import derivative
from lv.equations.tree import MATH_ERRORS, Expr, evaluate, in_order

_WAVES = {"sin", "cos"}
_MOST_HARMONICS = 12  # sin(x/3) + sin(x/4) repeats after 4 periods of its slower part


def _frequencies(problem: Problem, name: str) -> list[float]:
    """The angular frequency of each sine and cosine of a name, and NaN for any other use of it."""

    def within(expr: Expr) -> Iterator[float]:
        with suppress(KeyError, *MATH_ERRORS):
            if expr.op in _WAVES and name in expr.names:
                yield abs(evaluate(derivative(expr.args[0], name), problem.named_values))
                return
        if expr.name == name:
            yield math.nan
        for arg in expr.args if name in expr.names else ():
            yield from within(arg)

    return [w for rate in problem.system.changes for w in within(rate) if w]


def common_period(found: list[float]) -> float | None:
    """The shortest period that all these angular frequencies share, if there is one."""
    if not found or not all(map(math.isfinite, found)):
        return None
    bases = (min(found) / k for k in range(1, _MOST_HARMONICS + 1))
    fitting = (b for b in bases if all(abs(math.remainder(w, b)) < 1e-12 * w for w in found))
    return next((math.tau / base for base in fitting), None)


def _turn(problem: Problem, name: str) -> float | None:
    """A variable's period, where sin(2x) too is taken as the sine of an angle x."""
    found = _frequencies(problem, name)
    return math.tau if found and not any(w % 1 for w in found) else common_period(found)


@lru_cache(maxsize=32)
def _under_sines(system: System) -> list[tuple[int, str]]:
    """The index and name of each variable that is inside a sine or a cosine."""
    waves = [expr for expr in in_order(system.changes) if expr.op in _WAVES]
    return [(i, x) for i, x in enumerate(system.species) if any(x in w.names for w in waves)]


@lru_cache(maxsize=8)
def angles(problem: Problem) -> dict[int, float]:
    """The period of each variable in which the equations are periodic, by its index."""
    periods = ((i, _turn(problem, name)) for i, name in _under_sines(problem.system))
    return {i: period for i, period in periods if period}
