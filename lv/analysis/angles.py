"""Variables that enter the equations only as angles, and so can be taken round a circle."""

from functools import lru_cache

from lv.equations.algebra import derivative
from lv.equations.system import System
from lv.equations.tree import Expr


def _is_periodic(expr: Expr, name: str) -> bool:
    """Whether adding 2 pi to a name plainly leaves an expression as it was."""
    if expr.op in {"sin", "cos"} and name in expr.names:
        multiple = derivative(expr.args[0], name)
        if multiple.op == "number" and multiple.value and not multiple.value % 1:
            return True
    return expr.name != name and all(_is_periodic(a, name) for a in expr.args if name in a.names)


@lru_cache(maxsize=64)
def angles(system: System) -> tuple[int, ...]:
    """The indices of the variables that appear in the equations, and with a period of 2 pi."""
    return tuple(
        i
        for i, name in enumerate(system.species)
        if any(name in rate.names for rate in system.rates)
        and all(_is_periodic(rate, name) for rate in system.rates)
    )
