"""A system's rates as a tape for interval bounds, with the nodes that time can move."""

from array import array
from functools import lru_cache

from lv.dynamics.system import System
from lv.equations.tree import TIME, Expr
from lv.solvers.tapes import Fields, tape_fields


@lru_cache(maxsize=64)
def forcing_fields(system: System, exprs: tuple[Expr, ...], *, clocked: bool = True) -> Fields:
    """The fields of a `Forcing` record, or only an empty `watched` if time can hide nothing.

    If `clocked`, the expressions are one rate for each variable, and those variables whose rates
    depend on none count as time too.
    """
    clocks = (
        [x.names.isdisjoint(system.species) for x in exprs] if clocked else [False] * system.size
    )
    timed = {TIME, *(name for name, clock in zip(system.species, clocks, strict=True) if clock)}
    if not any(expr.names & timed for expr in exprs):
        return {"watched": array("q")}
    fields, nodes = tape_fields(system, exprs)
    sharp = {"min", "^", "exp", "sin", "step", "floor"}
    watched = array(
        "q", (k for node, k in nodes.items() if node.names & timed and node.op in sharp)
    )
    return {**fields, "watched": watched, "streaks": watched, "clocks": array("q", clocks)}
