"""The weights with which a system's rates add up to zero, by exact rational arithmetic.

The rates are evaluated as fractions at random 60-bit numbers, so the order and spelling of their
terms do not matter. A sum that is not identically zero is zero there only by a chance of about
its degree in 2^60 (Schwartz 1980). Any other function, such as exp, has a random value for each
argument, so nothing is assumed of it.
"""

import itertools
import math
import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache

from lv.dynamics.matrices import dot, solve
from lv.equations.algebra import build
from lv.equations.tree import ONE, OPERATIONS, ZERO, Expr, in_order, number

Exact = Callable[[Expr], Fraction]
_BITS = 60  # of each random number, which makes a false sum too unlikely to matter
_MOST_BITS = 4_000  # in a value; a longer one is replaced by a random one, which bounds the work


def _random(*key: object) -> Fraction:
    return Fraction(random.Random(repr(key)).getrandbits(_BITS))


def _bits(x: Fraction) -> int:
    return x.numerator.bit_length() + x.denominator.bit_length()


def _sampled(variables: Sequence[str], state: int, values: int) -> Exact:
    """Exact evaluation, with a seed for the variables and another for the other names."""

    @cache
    def exact(expr: Expr) -> Fraction:
        if expr.name:
            return _random(expr.name, values, state * (expr.name in variables))
        if not expr.args:  # 0.1 is a tenth, and a third that has been rounded is a third
            simple = Fraction(expr.value).limit_denominator()
            return simple if float(simple) == expr.value else Fraction(repr(expr.value))
        args = list(map(exact, expr.args))
        if sum(map(_bits, args)) < _MOST_BITS:
            if expr.op in {"+", "-", "*", "/", "neg"}:
                return Fraction(OPERATIONS[expr.op](*args))
            if expr.op == "^" and args[1] in range(-8, 9):
                return args[0] ** int(args[1])
            if expr.op == "if":
                return args[0] * args[1] + (1 - args[0]) * args[2]
        args = sorted(args) if expr.op in {"min", "max"} else args
        return _random(expr.op, *(f"{x.numerator:x}/{x.denominator:x}" for x in args))

    return exact


def constant_sums(rates: Sequence[Expr], variables: Sequence[str]) -> list[tuple[Expr, ...]]:
    """Weights for each constant sum that holds no shorter one; those with no minus sign first.

    A weight is a whole number, times or over parts of the rates that hold only parameters.
    The sums need not be independent.
    """
    samples = [_sampled(variables, k, 0) for k in range(len(rates))]
    fixed = [part for part in in_order(rates) if part.names and part.names.isdisjoint(variables)]
    found, check = [], _sampled(variables, 0, 1)
    try:
        for vector in _shortest([list(map(sample, rates)) for sample in samples]):
            pairs = [_as_formula(x, fixed, samples[0]) for x in vector]
            whole = math.lcm(*(x.denominator for x, _formula in pairs))
            if all(abs(x * whole) < 2**53 for x, _formula in pairs):  # so that floats hold them
                weights = tuple(build("*", number(int(x * whole)), f) for x, f in pairs)
                if not dot([*map(check, weights)], [*map(check, rates)]):
                    found.append((any(x < 0 for x, _formula in pairs), weights))
    except ZeroDivisionError:
        return []
    found.sort(key=lambda pair: (pair[0], -pair[1].count(ZERO), [w == ZERO for w in pair[1]]))
    return [weights for _mixed, weights in found]


def _shortest(rows: list[list[Fraction]]) -> list[tuple[Fraction, ...]]:
    """The null vectors of a matrix that have the most zeros, each with 1 as its first entry."""
    basis = solve(rows, [Fraction()] * len(rows), tiny=0)[1]
    columns, zeros, found = list(zip(*basis, strict=True)), [Fraction()] * len(basis), []
    for left_out in itertools.combinations(columns, len(basis) - 1) if basis else ():
        mix, *others = solve([*left_out, zeros], zeros, tiny=0)[1]
        vector = [dot(mix, column) for column in columns]
        found += [] if others else [tuple(x / next(filter(None, vector)) for x in vector)]
    return list(dict.fromkeys(found))


def _as_formula(weight: Fraction, parts: Sequence[Expr], exact: Exact) -> tuple[Fraction, Expr]:
    """A sampled weight as a fraction times a formula, by taking out each part that shortens it."""
    above, below = ONE, ONE
    for part in filter(exact, parts):
        while _bits(weight / exact(part)) < _bits(weight) - _BITS / 2:
            weight, above = weight / exact(part), build("*", above, part)
        while _bits(weight * exact(part)) < _bits(weight) - _BITS / 2:
            weight, below = weight * exact(part), build("*", below, part)
    return weight, build("/", above, below)
