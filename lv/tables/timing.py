"""Decide which columns of a table are times."""

import math
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import listed, shown
from lv.tables.dataset import AmbiguousError
from lv.tables.dates import read_dates
from lv.tables.layout import Column
from lv.tables.values import Kind
from lv.tables.vocabulary import (
    DAYS,
    YEARS,
    among,
    is_extra,
    is_group,
    is_only_time,
    is_time,
    level,
    words,
)

Numbers = Mapping[str, list[float | None]]
ROW_NUMBER = "#"  # an answer for a table without times; no header can be this


def time_columns(columns: list[Column], numbers: Numbers, chosen: str) -> list[Column]:
    """The columns of times: one, or one before each species, or none to number the rows.

    `chosen` is the user's answer, or empty. Raises AmbiguousError where one is needed.
    """
    varying = [c for c in columns if _varies(c)] or columns
    named = [c for c in varying if c.holds is Kind.DATE or is_time(c.header)]
    if _are_paired(named, columns, numbers) and chosen in {"", *(c.name for c in named)}:
        return named
    if chosen:
        return _chosen(columns, chosen)
    if not named and _look_paired(columns, numbers):
        return columns[::2]
    named = _likeliest(named, varying, numbers) if named else []
    if len(found := named or _unnamed(varying, numbers)) == 1 and (named or len(columns) > 1):
        return found
    answers = {column.name: column.name for column in named or varying}
    if named:
        problem = _("More than one column could be the time: {names}.", names=listed([*answers]))
    else:
        problem = _("No column is named as the time or rises steadily.")
        if len(columns) == 1:
            problem, answers = _("There is only one column of numbers, so no time."), {}
        answers[ROW_NUMBER] = _("Number the rows 0, 1, 2…")
    raise AmbiguousError(problem, "time", answers)


def _varies(column: Column) -> bool:
    """Whether a column has two values at least. A constant is a setting, whatever its name."""
    cells = zip(column.cells, column.kinds, strict=True)
    return len({cell for cell, held in cells if held is not Kind.MISSING}) > 1


def _likeliest(named: list[Column], columns: list[Column], numbers: Numbers) -> list[Column]:
    """Of the columns named like a time, those between which the user must choose; at best one."""

    def orderly(column: Column) -> bool:
        values = _present(column, numbers)
        return column.holds is Kind.DATE or _rises(values) or _is_even(values) or _recur(values)

    def plain(column: Column) -> bool:
        return is_only_time(column.header)

    def merit(column: Column) -> tuple[bool, bool]:
        return orderly(column), plain(column)

    if not any(orderly(c) or plain(c) for c in named):  # such as “frost days” alone
        return [c for c in columns if c in named or _counts_up(_present(c, numbers))]
    named = [c for c in named if orderly(c) or plain(c) or _is_day_of_year(c)]
    top = max(map(merit, named))
    best = [c for c in named if merit(c) == top]
    # Where a year recurs, a day or a date beside it may be what tells its rows apart.
    finer = [
        c
        for c in named
        if c not in best
        and (plain(c) or c.holds is Kind.DATE or _is_day_of_year(c))
        and len(set(zip(best[0].cells, c.cells, strict=True))) > len(set(best[0].cells))
    ]
    best = sorted(best + finer, key=lambda c: c.holds is Kind.DATE)
    return best[:1] if all(_in_step(best[0], c, numbers) for c in best[1:]) else best


def _is_day_of_year(column: Column) -> bool:
    found = words(column.header)
    return "julian" in found or all(any(among(w, unit) for w in found) for unit in (DAYS, YEARS))


def _in_step(one: Column, other: Column, numbers: Numbers) -> bool:
    """Whether two times differ only by a constant, so that the choice changes no estimate."""
    return any(
        len(a) == len(b)
        and all(math.isclose(x - a[0], y - b[0]) for x, y in zip(a, b, strict=True))
        for a in _readings(one, numbers)
        for b in _readings(other, numbers)
    )


def _readings(column: Column, numbers: Numbers) -> list[list[float]]:
    """A column's numbers; or its dates as numbers, in each order of day and month that works."""
    if column.holds is not Kind.DATE:
        return [_present(column, numbers)]
    pairs = zip(column.cells, column.kinds, strict=True)
    cells, found = [(0, cell) for cell, held in pairs if held is Kind.DATE], []
    for order in ("dmy", "mdy"):
        with suppress(LvError):
            found.append(read_dates(cells, order)[0])
    return found


def _unnamed(columns: list[Column], numbers: Numbers) -> list[Column]:
    """The column that runs like a time, where none is named as one; or else nothing."""
    likely = [c for c in columns if not (is_extra(c.header) or is_group(c.header))] or columns
    likely = [c for c in likely if level(c.header) is None]
    if not likely:
        return []
    first = _present(likely[0], numbers)
    even = [c for c in likely if _is_even(_present(c, numbers))]
    # A number for each of several series rises too, while the time beside it starts again.
    in_blocks = _rises(first) and 2 * len(set(first)) < len(first)
    if in_blocks and any(_recur(_present(c, numbers)) for c in likely[1:]):
        return []
    if _rises(first) or _is_even(first) or _recur(first):
        return likely[:1]
    return even if len(even) == 1 else []


def _chosen(columns: list[Column], name: str) -> list[Column]:
    matches = [c for c in columns if c.name == name]
    matches = matches or [c for c in columns if c.name.casefold() == name.strip().casefold()]
    if not matches and name != ROW_NUMBER:
        problem = _("There is no column “{name}” to use as the time. Choose from: {choices}.")
        raise LvError(problem.format(name=shown(name), choices=listed([c.name for c in columns])))
    return matches[:1]


def _present(column: Column, numbers: Numbers) -> list[float]:
    return [x for x in numbers.get(column.name, []) if x is not None]


def _rises(values: list[float]) -> bool:
    """Whether the values rise, allowing for a slip in one row of twenty."""
    falls = sum(b < a for a, b in pairwise(values))
    return len(set(values)) > 1 and falls <= len(values) // 20


def _counts_up(values: list[float]) -> bool:
    return _is_even(values) and values == sorted(set(values))


def _recur(values: list[float]) -> bool:
    """Whether the values rise again and again from the same first one, as in stacked series."""
    restarts = [b for a, b in pairwise(values) if b < a]
    repeated = len(values) - len(set(values))
    return 0 < 3 * len(restarts) <= repeated and set(restarts) == {values[0]}


def _is_even(values: list[float]) -> bool:
    """Whether the values, in any order and with repeats, are equally spaced but for rounding."""
    gaps = [b - a for a, b in pairwise(sorted(set(values)))]
    return len(gaps) > 1 and math.isclose(min(gaps), max(gaps), rel_tol=0.02)


def _are_paired(named: list[Column], columns: list[Column], numbers: Numbers) -> bool:
    """Whether several times each have values after them, as in “time, hare, time, lynx”."""
    places = [i for i, column in enumerate(columns) if any(column is c for c in named)]
    return (
        len(named) > 1
        and all(b - a > 1 for a, b in pairwise([*places, len(columns)]))
        and len({column.holds for column in named}) == 1
        and (
            len({column.header.casefold() for column in named}) == 1
            or named[0].holds is Kind.DATE
            or _overlap(named, numbers)
        )
    )


def _look_paired(columns: list[Column], numbers: Numbers) -> bool:
    """Whether columns without names alternate between times and values."""
    if len(columns) < 4 or len(columns) % 2 or any(column.header for column in columns):
        return False
    return _overlap(columns[::2], numbers)


def _overlap(columns: list[Column], numbers: Numbers) -> bool:
    """Whether the columns all rise, over much the same range."""
    lists = [_present(column, numbers) for column in columns]
    if not all(map(_rises, lists)):
        return False
    starts, ends = [values[0] for values in lists], [values[-1] for values in lists]
    return min(ends) - max(starts) > (max(ends) - min(starts)) / 2
