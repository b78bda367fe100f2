"""Expressions as the tape on which `lv.kernels.intervals` works out bounds."""

import math
from array import array
from collections.abc import Iterable, Mapping
from typing import Any

from lv.equations.system import System
from lv.equations.tree import ONE, PI, TIME, Expr, in_order, number
from lv.kernels import intervals
from lv.kernels.language import zeros

Fields = Mapping[str, Any]  # of a record, by name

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
        case "sign":  # as a ramp too steep to tell from a jump
            ramp = Expr("min", Expr("*", u, number(1e300)), ONE)
            return _negated(Expr("min", _negated(ramp), ONE))
        case "^" if v.names & variables:
            return Expr("exp", Expr("*", v, Expr("ln", u)))
    return Expr(expr.op, *args)


def tape_fields(system: System, exprs: Iterable[Expr]) -> tuple[Fields, dict[Expr, int]]:
    """The fields of a `Tape` for some expressions, and the number of each of its nodes."""
    inputs = (*system.species, TIME)
    results = [_reduced(expr, frozenset(inputs)) for expr in exprs]
    nodes = in_order(results)

    def row(node: Expr) -> tuple[int, int, int]:
        if node.args:
            return _CODES[node.op], nodes[node.args[0]], nodes[node.args[-1]]
        if node.name in inputs:
            return intervals.INPUT, inputs.index(node.name), 0
        if node.name:
            return intervals.PARAMETER, system.parameters.index(node.name), 0
        return intervals.NUMBER, 0, 0

    whole: dict[str, Any] = {"results": [nodes[expr] for expr in results]}
    whole["operations"], whole["left"], whole["right"] = zip(*map(row, nodes), strict=True)
    values, box = array("d", (node.value for node in nodes)), zeros(len(inputs))
    bounds = {"low": values, "high": values, "lowest": box, "highest": box}
    return {name: array("q", items) for name, items in whole.items()} | bounds, nodes


def load_tape(tape: intervals.Tape, fields: Fields) -> None:
    """Give a record its own copy of each field."""
    for name, entries in fields.items():
        setattr(tape, name, entries[:])
