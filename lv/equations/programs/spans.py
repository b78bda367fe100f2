"""Finds the steps at which a loop's tests of the time change, with the rounding of t += dt."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, islice, repeat

from lv.equations.algebra import substitute
from lv.equations.programs.scalars import STEP, is_known, known, replaced
from lv.equations.programs.values import OPEN
from lv.equations.tree import COMPARISONS, ZERO, Expr, in_order, number, symbol

_MAX_SUMMED = 200_000  # steps whose times are added up one by one
_MAX_TESTS = 20
# The start and the rise of each formula in the steps that the code gets by adding.
Clocks = Mapping[Expr, tuple[float, float]]


def steps_while(test: Expr, clocks: Clocks) -> int:
    """The steps after which what a condition says of the time ends a loop, or OPEN."""
    timed = [*filter(_is_timed, _clauses(test))]
    exact = bisect_left(range(OPEN), True, key=lambda k: not all(_at(k, x, {}) for x in timed))
    return next((k for k in _near(exact) if not all(_at(k, x, clocks) for x in timed)), exact)


def tipped(exprs: Iterable[Expr], clocks: Clocks, steps: int) -> Iterator[tuple[Expr, int]]:
    """The comparisons of the time that rounding decides where they first change, with that step."""
    tests = [x for x in in_order(exprs) if x.op in COMPARISONS and STEP in x.names and _is_timed(x)]
    for test in tests[:_MAX_TESTS]:
        first = _at(0, test, {})
        change = bisect_left(range(steps), True, key=lambda k: _at(k, test, {}) != first)
        for k in _near(change):
            if k < steps and _at(k, test, {}) != _at(k, test, clocks):
                yield test, k


def _near(step: int) -> range:
    return range(max(step - 1, 0), step + 2) if step < _MAX_SUMMED else range(0)


def _is_timed(expr: Expr) -> bool:
    return is_known(substitute(expr, {STEP: ZERO}))


def _at(step: int, expr: Expr, clocks: Clocks) -> float:
    sums = {
        clock: number(next(islice(accumulate(repeat(rise), initial=start), step, None)))
        for clock, (start, rise) in clocks.items()
    }
    return known(replaced(expr, sums | {symbol(STEP): number(step)}))


def _clauses(test: Expr) -> Iterator[Expr]:
    if test.op == "and":
        for arg in test.args:
            yield from _clauses(arg)
    else:
        yield test
