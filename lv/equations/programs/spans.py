"""Counts the steps of a while loop from what its condition says of the time."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from itertools import accumulate, islice, repeat

from lv.equations.algebra import substitute
from lv.equations.programs.scalars import STEP, is_known, known, replaced
from lv.equations.programs.values import OPEN
from lv.equations.tree import ZERO, Expr, number, symbol

_MAX_SUMMED = 200_000  # steps whose times are added up one by one
Clocks = Mapping[Expr, tuple[float, float]]


def steps_while(test: Expr, clocks: Clocks) -> int:
    """The steps after which the time ends a loop, or OPEN.

    `clocks` has the start and the rise of each formula in the test that the code gets by adding.
    """
    timed = [x for x in _clauses(test) if is_known(substitute(x, {STEP: ZERO}))]

    def is_over(k: int, clocks: Clocks) -> bool:
        sums = {
            clock: number(next(islice(accumulate(repeat(rise), initial=start), k, None)))
            for clock, (start, rise) in clocks.items()
        }
        return not all(known(replaced(x, sums | {symbol(STEP): number(k)})) for x in timed)

    exact = bisect_left(range(OPEN), True, key=lambda k: is_over(k, {}))
    near = range(max(exact - 1, 0), exact + 2) if exact < _MAX_SUMMED else ()
    return next((k for k in near if is_over(k, clocks)), exact)


def _clauses(test: Expr) -> Iterator[Expr]:
    if test.op == "and":
        for arg in test.args:
            yield from _clauses(arg)
    else:
        yield test
