"""A system's rates as a tape for interval bounds, with the nodes that time can move."""

import math
from array import array
from functools import lru_cache
from typing import Any

from lv.equations.system import System
from lv.equations.tree import PI, TIME, Expr, in_order, number
from lv.kernels import intervals
from lv.kernels.language import zeros

_CODES = {
    "+": intervals.ADD,
    "*": intervals.MULTIPLY,
    "min": intervals.MINIMUM,
    "^": intervals.POWER,
    "exp": intervals.EXP,
    "ln": intervals.LN,
    "sin": intervals.SIN,
}


def _negated(expr: Expr) -> Expr:
    return Expr("*", number(-1), expr)


def _reduced(expr: Expr, variables: frozenset[str]) -> Expr:
    """The same expression in the few operations that a tape has."""
    if not expr.args:
        return number(math.pi) if expr.name == PI else expr
    args = [_reduced(arg, variables) for arg in expr.args]
    u, v = args[0], args[-1]
    match expr.op:
        case "neg":
            return _negated(u)
        case "-":
            return Expr("+", u, _negated(v))
        case "/":
            return Expr("*", u, Expr("^", v, number(-1)))
        case "sqrt":
            return Expr("^", u, number(0.5))
        case "cos":
            return Expr("sin", Expr("+", u, number(math.pi / 2)))
        case "abs" | "max":
            return _negated(Expr("min", _negated(u), u if expr.op == "abs" else _negated(v)))
        case "^" if v.names & variables:
            return Expr("exp", Expr("*", v, Expr("ln", u)))
    return Expr(expr.op, *args)


@lru_cache(maxsize=64)
def forcing_fields(system: System) -> dict[str, Any]:
    """The fields of a `Forcing` record, or only an empty `watched` if time can hide nothing."""
    inputs = (*system.species, TIME)
    clocks = [rate.names.isdisjoint(system.species) for rate in system.velocities]
    timed = {name for name, clock in zip(inputs, [*clocks, True], strict=True) if clock}
    if not any(rate.names & timed for rate in system.velocities):
        return {"watched": array("q")}
    rates = [_reduced(rate, frozenset(inputs)) for rate in system.velocities]
    nodes = in_order(rates)

    def row(node: Expr) -> tuple[int, int, int]:
        if node.args:
            return _CODES[node.op], nodes[node.args[0]], nodes[node.args[-1]]
        if node.name in inputs:
            return intervals.INPUT, inputs.index(node.name), 0
        if node.name:
            return intervals.PARAMETER, system.parameters.index(node.name), 0
        return intervals.NUMBER, 0, 0

    sharp = {"min", "^", "exp", "sin"}
    watched = [k for node, k in nodes.items() if node.names & timed and node.op in sharp]
    whole: dict[str, Any] = {"watched": watched, "streaks": watched, "clocks": clocks}
    whole["operations"], whole["left"], whole["right"] = zip(*map(row, nodes), strict=True)
    whole["results"] = [nodes[rate] for rate in rates]
    values = array("d", (node.value for node in nodes))
    box = zeros(len(inputs))
    bounds = {"low": values, "high": values, "lowest": box, "highest": box}
    return {name: array("q", items) for name, items in whole.items()} | bounds
