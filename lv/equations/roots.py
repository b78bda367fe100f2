"""Formulas for the roots of an expression, where each of its factors gives at most one."""

import math
from collections import Counter
from functools import lru_cache, reduce

from lv.equations.algebra import build
from lv.equations.printing import to_text
from lv.equations.tree import ONE, ZERO, Expr, number, symbol

# A polynomial's coefficients, by term. A term pairs each of its factors with a whole power, and a
# factor is a name or anything else that is not arithmetic.
Term = frozenset[tuple[Expr, int]]
Polynomial = dict[Term, float]
_UNIT: Polynomial = {frozenset(): 1.0}
_MOST_TERMS, _HIGHEST_POWER = 24, 4  # past these, no formula would be short enough to show


def _times(a: Polynomial, b: Polynomial) -> Polynomial:
    product: Polynomial = {}
    for first, x in a.items():
        for second, y in b.items():
            term = frozenset((Counter(dict(first)) + Counter(dict(second))).items())
            product[term] = product.get(term, 0.0) + x * y
    if len(product) > _MOST_TERMS:
        raise OverflowError
    return product


def _plus(a: Polynomial, b: Polynomial, sign: int) -> Polynomial:
    sums = {term: a.get(term, 0.0) + sign * b.get(term, 0.0) for term in a | b}
    return {term: x for term, x in sums.items() if abs(x) > 1e-12 * abs(a.get(term, 0.0))}


def _fraction(expr: Expr) -> tuple[Polynomial, Polynomial]:
    """An expression as a numerator and a denominator."""
    if expr.op == "number":
        return {frozenset(): expr.value}, _UNIT
    if expr.op == "neg":
        return _fraction(Expr("-", ZERO, *expr.args))
    if expr.op == "^" and (power := expr.args[1].value) in range(2, _HIGHEST_POWER + 1):
        return _fraction(reduce(lambda a, b: Expr("*", a, b), [expr.args[0]] * int(power)))
    if expr.op not in {"+", "-", "*", "/"}:
        return {frozenset({(expr, 1)}): 1.0}, _UNIT
    (a, b), (c, d) = map(_fraction, expr.args)
    if expr.op in {"*", "/"}:
        return (_times(a, c), _times(b, d)) if expr.op == "*" else (_times(a, d), _times(b, c))
    sign = 1 if expr.op == "+" else -1
    return (
        (_plus(a, c, sign), b)
        if b == d
        else (_plus(_times(a, d), _times(c, b), sign), _times(b, d))
    )


def _without_common_factor(polynomial: Polynomial) -> Polynomial:
    common = reduce(Counter.__and__, (Counter(dict(term)) for term in polynomial))
    return {frozenset((Counter(dict(t)) - common).items()): x for t, x in polynomial.items()}


def _tree(polynomial: Polynomial, scale: float) -> Expr:
    total = ZERO
    for term, x in sorted(polynomial.items(), key=lambda item: (item[1] / scale < 0, len(item[0]))):
        factors = sorted((build("^", base, number(n)) for base, n in term), key=to_text)
        product = reduce(
            lambda a, b: build("*", a, b), factors, number(float(f"{abs(x / scale):.12g}"))
        )
        total = build("-" if x / scale < 0 else "+", total, product)
    return total


def _root(factor: Expr, name: str) -> Expr | None:
    """The root of a factor whose numerator is linear in a name."""
    if factor.op == "-" and factor.args[0] == ONE and factor.args[1].op == "^":
        base, power = factor.args[1].args  # 1 - (N/K)^theta is zero where 1 - N/K is
        return None if name in power.names else _root(Expr("-", ONE, base), name)
    terms = {term: x for term, x in _fraction(factor)[0].items() if x}
    offset: Polynomial = {}
    slope: Polynomial = {}
    for term, x in _without_common_factor(terms).items() if terms else ():
        rest = term - {(symbol(name), 1)}
        if any(name in base.names for base, _power in rest):
            return None
        (offset if rest == term else slope)[rest] = x
    if not (offset and slope):
        return None
    # Both begin with a plus sign if they can, and a lone name below the line has no number.
    size = abs(next(iter(slope.values()))) if len(slope) == 1 else 1.0
    mixed = min(slope.values()) < 0 < max(slope.values())
    lead = -next(iter(offset.values())) if mixed else next(iter(slope.values()))
    scale = math.copysign(size, lead)
    return build("/", _tree(offset, -scale), _tree(slope, scale))


def _factors(expr: Expr) -> list[Expr]:
    if expr.op in {"*", "/", "neg"}:
        return [f for arg in expr.args[: 1 + (expr.op == "*")] for f in _factors(arg)]
    return [expr]


@lru_cache(maxsize=64)
def simple_roots(expr: Expr, name: str) -> tuple[Expr, ...]:
    """Formulas for an expression's nonzero roots in a name, from factors with one root each."""
    try:
        roots = [_root(factor, name) for factor in _factors(expr) if name in factor.names]
    except OverflowError:
        return ()
    return tuple(dict.fromkeys(root for root in roots if root))
