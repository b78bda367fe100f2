"""A quantity V that a two-species system conserves, found from its equations.

The rates are expanded into terms c x^i y^j. If the field, divided by 1, x, y or x y, has no
divergence, then it is the rotated gradient of a V, which is integrated term by term.
"""

import math
from dataclasses import dataclass

from lv.equations.algebra import build, substitute
from lv.equations.system import State, compiled
from lv.equations.tree import MATH_ERRORS, ONE, ZERO, Expr, evaluate, number, symbol
from lv.solvers.problem import Problem

Terms = dict[tuple[int, int], Expr]  # coefficients by the powers of x and y
_MAX_POWER, _MAX_TERMS, _MAX_SIZE = 6, 30, 100


@dataclass(frozen=True)
class Conserved:
    """V, as an expression in the problem's names."""

    problem: Problem
    expr: Expr

    def at(self, state: State) -> float | None:
        """V at a state; None where it is undefined."""
        try:
            value = compiled(self.problem.system, (self.expr,))(0.0, state, self.problem.values)[0]
        except MATH_ERRORS:
            return None
        return value if math.isfinite(value) else None


def _collect(pairs: list[tuple[tuple[int, int], Expr]]) -> Terms:
    terms: Terms = {}
    for powers, coefficient in pairs:
        terms[powers] = build("+", terms.get(powers, ZERO), coefficient)
        if len(terms) > _MAX_TERMS or terms[powers].size > _MAX_SIZE:
            raise ValueError("too many terms")
    return terms


def _times(left: Terms, right: Terms) -> Terms:
    pairs = ((p, a, q, b) for p, a in left.items() for q, b in right.items())
    return _collect([((p[0] + q[0], p[1] + q[1]), build("*", a, b)) for p, a, q, b in pairs])


def _expand(expr: Expr, names: tuple[str, ...]) -> Terms:
    """Raises ValueError where the expression is no sum of such terms."""
    if expr.names.isdisjoint(names):
        return {(0, 0): expr}
    if expr.name:
        return {(1, 0) if expr.name == names[0] else (0, 1): ONE}
    *others, last = parts = [_expand(arg, names) for arg in expr.args]
    if expr.op in {"+", "-", "neg"}:
        signed = [(p, c if expr.op == "+" else build("neg", c)) for p, c in last.items()]
        return _collect([*(item for other in others for item in other.items()), *signed])
    if expr.op == "*":
        return _times(*parts)
    if expr.op == "/" and len(last) == 1:
        ((i, j), divisor), *_none = last.items()
        return {(p - i, q - j): build("/", c, divisor) for (p, q), c in parts[0].items()}
    if expr.op == "^" and expr.args[1].value in range(1, _MAX_POWER + 1):
        result = parts[0]
        for _power in range(1, int(expr.args[1].value)):
            result = _times(result, parts[0])
        return result
    raise ValueError("not a polynomial")


def _integral(coefficient: Expr, name: str, power: int, other: Expr, *, signed: bool) -> Expr:
    """Of coefficient * name^power * other, by the name."""
    if coefficient.op == "-" and coefficient.args[0].op == "neg":
        coefficient = build("neg", build("+", coefficient.args[0].args[0], coefficient.args[1]))
    if power == -1:
        return build(
            "*", coefficient, build("ln", build("abs", symbol(name)) if signed else symbol(name))
        )
    term = build("*", build("*", coefficient, build("^", symbol(name), number(power + 1))), other)
    return build("/", term, number(power + 1))


def _has_no_divergence(f: Terms, g: Terms, values: dict[str, float]) -> bool:
    def value(terms: Terms, i: int, j: int) -> float:
        return evaluate(terms.get((i, j), ZERO), values)

    places = {(i - 1, j) for i, j in f} | {(i, j - 1) for i, j in g}
    return all(
        math.isclose((i + 1) * value(f, i + 1, j), -(j + 1) * value(g, i, j + 1), rel_tol=1e-13)
        for i, j in places
    )


def find_conserved(problem: Problem) -> Conserved | None:
    """V, if this method finds one."""
    system, values = problem.system, problem.named_values
    if system.size != 2 or not system.autonomous:
        return None
    x, y = system.species
    zeros = {name: ZERO for name, value in values.items() if not value}
    try:
        rates = [_expand(substitute(rate, zeros), system.species) for rate in system.rates]
        for a, b in [(0, 0), (1, 1), (1, 0), (0, 1)]:
            f, g = ({(i - a, j - b): c for (i, j), c in terms.items()} for terms in rates)
            if _has_no_divergence(f, g, values):
                parts = [
                    _integral(c, x, i, build("^", symbol(y), number(j)), signed=system.signed)
                    for (i, j), c in g.items()
                ]
                by_y = sorted(((j, c) for (i, j), c in f.items() if not i), key=lambda t: -t[0])
                parts += [
                    _integral(build("neg", c), y, j, ONE, signed=system.signed) for j, c in by_y
                ]
                total = ZERO
                for part in parts:
                    # The sign that makes an oscillator's V its energy.
                    total = build("+", total, part if a or b else build("neg", part))
                return Conserved(problem, total) if total.names & {x, y} else None
    except MATH_ERRORS:
        pass
    return None
