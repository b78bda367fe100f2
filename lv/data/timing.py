"""Decide which columns of a table are times."""

import math
from collections.abc import Mapping
from itertools import pairwise

from lv.data.cells import listed, shown
from lv.data.dataset import AmbiguousError
from lv.data.layout import Column
from lv.data.values import Kind
from lv.data.vocabulary import is_extra, is_time
from lv.errors import LvError
from lv.i18n import _

Numbers = Mapping[str, list[float | None]]
ROW_NUMBER = "#"  # an answer for a table without times; no header can be this


def time_columns(columns: list[Column], numbers: Numbers, chosen: str) -> list[Column]:
    """The columns of times: one, or one before each species, or none to number the rows.

    `chosen` is the user's answer, or empty. Raises AmbiguousError where one is needed.
    """
    named = [c for c in columns if c.holds is Kind.DATE or is_time(c.header)]
    if _are_paired(named, columns, numbers) and chosen in {"", *(c.name for c in named)}:
        return named
    if chosen:
        return _chosen(columns, chosen)
    if len(named) == 1:
        return named
    if not named:
        if _look_paired(columns, numbers):
            return columns[::2]
        likely = [c for c in columns if not is_extra(c.header)] or columns
        first = _present(likely[0], numbers)
        if len(columns) > 1 and (_rises(first) or _is_even(first)):
            return likely[:1]
        even = [c for c in likely if _is_even(_present(c, numbers))]
        if len(even) == 1 < len(columns):
            return even
    answers = {column.name: column.name for column in named or columns}
    if named:
        problem = _("More than one column could be the time: {names}.", names=listed([*answers]))
    else:
        problem = _("No column is named as the time or rises steadily.")
        if len(columns) == 1:
            problem, answers = _("There is only one column of numbers, so no time."), {}
        answers[ROW_NUMBER] = _("Number the rows 0, 1, 2…")
    raise AmbiguousError(problem, "time", answers)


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
