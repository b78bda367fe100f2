"""A quantity V that a two-species system conserves, found from its equations.

The rates are expanded into terms c x^i y^j. If the field, divided by 1, x, y or x y, has no
divergence, then it is the rotated gradient of a V, which is integrated term by term.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial

from lv.dynamics.problem import Problem
from lv.dynamics.system import State, System, compiled
from lv.equations.algebra import build, substitute
from lv.equations.tree import MATH_ERRORS, ONE, ZERO, Expr, evaluate, number, symbol

Terms = dict[tuple[int, int], Expr]  # coefficients by the powers of x and y
_MAX_POWER, _MAX_TERMS, _MAX_SIZE = 6, 30, 100  # bound the work of expanding; V stays readable


@dataclass(frozen=True)
class Conserved:
    """A conserved quantity V of a problem, as an expression in its species and parameters."""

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
    """Add up the coefficients of like powers."""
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
    """An expression as terms c x^i y^j in two names. Raises ValueError if it is no such sum."""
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
    """The antiderivative of coefficient * name^power * other with respect to the name."""
    if coefficient.op == "-" and coefficient.args[0].op == "neg":
        coefficient = build("neg", build("+", coefficient.args[0].args[0], coefficient.args[1]))
    if power == -1:
        size = build("abs", symbol(name)) if signed else symbol(name)
        return build("*", coefficient, build("ln", size))
    term = build("*", build("*", coefficient, build("^", symbol(name), number(power + 1))), other)
    return build("/", term, number(power + 1))


def _has_no_divergence(f: Terms, g: Terms, values: dict[str, float]) -> bool:
    """Whether df/dx + dg/dy is zero, but for rounding, at these values of the parameters."""

    def value(terms: Terms, i: int, j: int) -> float:
        return evaluate(terms.get((i, j), ZERO), values)

    places = {(i - 1, j) for i, j in f} | {(i, j - 1) for i, j in g}
    return all(
        math.isclose((i + 1) * value(f, i + 1, j), -(j + 1) * value(g, i, j + 1), rel_tol=1e-13)
        for i, j in places
    )


def _hamiltonian(f: Terms, g: Terms, system: System) -> list[Expr]:
    """The terms of the V for which dV/dx = g and dV/dy = -f."""
    (x, y), integral = system.species, partial(_integral, signed=system.signed)
    by_x = [integral(c, x, i, build("^", symbol(y), number(j))) for (i, j), c in g.items()]
    powers = sorted((j for i, j in f if not i), reverse=True)
    return by_x + [integral(build("neg", f[0, j]), y, j, ONE) for j in powers]


@lru_cache(maxsize=4)
def find_conserved(problem: Problem) -> Conserved | None:
    """A conserved quantity of an autonomous two-species problem, if this method finds one."""
    system, values = problem.system, problem.named_values
    if system.size != 2 or not (system.autonomous and problem.ordinary):
        return None
    zeros = {name: ZERO for name, value in values.items() if not value}
    with suppress(*MATH_ERRORS):
        rates = [_expand(substitute(rate, zeros), system.species) for rate in system.changes]
        for a, b in [(0, 0), (1, 1), (1, 0), (0, 1)]:  # the integrating factor is 1 / (x^a y^b)
            f, g = ({(i - a, j - b): c for (i, j), c in terms.items()} for terms in rates)
            if _has_no_divergence(f, g, values):
                total = ZERO
                for term in _hamiltonian(f, g, system):
                    # The sign that makes an oscillator's V its energy.
                    total = build("+", total, term if a or b else build("neg", term))
                return Conserved(problem, total) if total.names & set(system.species) else None
    return None
