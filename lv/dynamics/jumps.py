"""Steps and conditions in equations, and the steep ramps that stand in for some of them.

Where the state itself throws a switch, each side can push a run back to the other, as with a
harvest that acts only above a quota. An adaptive method would chatter there without end. On a ramp
that is about as narrow as its tolerance it slides along the switch instead, which is the solution
in the sense of Filippov, Differential Equations with Discontinuous Righthand Sides (1988).
"""

from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from lv.dynamics.continuous import Continuous
from lv.dynamics.system import System
from lv.equations.algebra import build, substitute, term_sizes
from lv.equations.tree import COMPARISONS, JUMPS, ONE, Expr, number, subtrees, symbol

_WIDTH = "ramp width"  # no typed name has a space


class Ramped(NamedTuple):
    """A system with ramps, and what a step must not leap: the switches they replace, and summits.

    If there are any, it has further parameters: a typical size for each variable, and then the
    ramps' width as a share of their terms.
    """

    system: System
    switches: tuple[Expr, ...]


def jumps_in(exprs: Iterable[Expr], names: Collection[str]) -> tuple[Expr, ...]:
    """The steps, conditions and the like in some expressions that these names can switch."""
    parts = (part for expr in exprs for part in subtrees(expr))
    return tuple(dict.fromkeys(p for p in parts if p.op in JUMPS and not p.names.isdisjoint(names)))


def margin(switch: Expr) -> Expr:
    """By how much a comparison holds, or the argument of a step or a sign."""
    if switch.op not in COMPARISONS:
        return switch.args[0]
    return build("-", *switch.args[:: 1 if switch.op[0] == ">" else -1])


def without_mod(expr: Expr) -> Expr:
    """mod(a, b) as a - b floor(a/b). Any other node is left as it is."""
    if expr.op != "mod":
        return expr
    a, b = expr.args
    return Expr("-", a, Expr("*", b, Expr("floor", Expr("/", a, b))))


def _summits(system: System) -> tuple[Expr, ...]:
    """What is zero at the middle of each narrow pulse or window that the state could pass through.

    Such a feature has a square or an absolute value inside an exponential, a divisor, a corner or
    a condition, as in exp(-(N - 50)^2). A step that stays to one side of it cannot miss it.
    """
    inner = (
        found
        for rate in system.changes
        for part in subtrees(rate)
        if part.op in {"exp", "/", "min", "max", *JUMPS}
        for arg in part.args[part.op == "/" :]
        for found in subtrees(arg)
    )
    folded = (x.args[0] for x in inner if x.op == "abs" or (x.op == "^" and _is_even(x.args[1])))
    return tuple(
        u
        for u in dict.fromkeys(folded)
        if not u.names.isdisjoint(system.species)
        and (system.signed or any(part.op in {"-", "neg"} for part in subtrees(u)))
    )


def _is_even(exponent: Expr) -> bool:
    return exponent.op == "number" and exponent.value % 2 == 0


@lru_cache(maxsize=64)
def ramped(system: System) -> Ramped:
    """The system with a ramp in place of each jump that depends on the state."""
    found, summits = jumps_in(system.changes, system.species), _summits(system)
    if not (found or summits):
        return Ramped(system, ())
    sizes = {name: f"size of {name}" for name in system.species}
    padded = {x: Expr("+", Expr("abs", symbol(x)), symbol(size)) for x, size in sizes.items()}

    def width(terms: Expr) -> Expr:
        share = Expr("*", symbol(_WIDTH), substitute(term_sizes(terms), padded))
        return Expr("+", share, number(1e-300))

    def ramp(rise: Expr, terms: Expr, offset: float, least: float = 0.0) -> Expr:
        height = build("+", Expr("/", rise, width(terms)), number(offset))
        return Expr("min", Expr("max", height, number(least)), ONE)

    def smoothed(expr: Expr) -> Expr:
        if expr.names.isdisjoint(system.species) or not expr.args:
            return expr
        expr = without_mod(expr)
        node = Expr(expr.op, *map(smoothed, expr.args))
        if node.op == "floor":
            return Expr("+", node, ramp(build("-", build("-", node.args[0], node), ONE), node, 1))
        if node.op == "sign":
            return ramp(node.args[0], node.args[0], 0, -1)
        # Each ramp lies to one side, so that the value on the switch itself is kept.
        offset = node.op in {"step", "<=", ">="}
        return ramp(margin(node), margin(node), offset) if node.op in JUMPS else node

    parameters = (*system.parameters, *sizes.values(), _WIDTH)
    rates = tuple(map(smoothed, system.changes))
    switches = (Expr("floor", Expr("/", *s.args)) if s.op == "mod" else s for s in found)
    # A little to one side, so that a run that rests on a summit does not keep crossing it.
    sides = (Expr(">", u, width(u)) for u in summits)
    return Ramped(Continuous(system.species, parameters, rates, system.signed), (*switches, *sides))
