"""The times in a table's time columns, as numbers."""

from datetime import datetime

from lv.i18n import _
from lv.tables.cells import Cell, shown
from lv.tables.dates import date_parts, read_dates
from lv.tables.layout import Column
from lv.tables.timing import Numbers
from lv.tables.values import VALUES, Kind
from lv.tables.vocabulary import DAYS, MONTHS, YEARS, among, words

Times = list[float | None]


def with_calendar(columns: list[Column], numbers: Numbers) -> list[Column]:
    """Join columns of years, months and perhaps days into one of dates."""
    parts = []
    for known in (YEARS, MONTHS, DAYS):
        named = (c for c in columns if c.name in numbers and among("".join(words(c.header)), known))
        if not (part := next(named, None)):
            break
        parts.append(part)
    if len(parts) < 2:
        return columns
    cells: list[Cell] = []
    for year, month, *day in zip(*(numbers[part.name] for part in parts), strict=True):
        try:
            cells.append(datetime(int(year or 0), int(month or 0), int(day[0] or 0) if day else 1))
        except (ValueError, OverflowError):
            return columns
    name = " + ".join(part.name for part in parts)
    joined = Column(name, name, cells, [Kind.DATE] * len(cells), Kind.DATE)
    return [joined, *(column for column in columns if column not in parts)]


def read_times(
    timed: list[Column], lines: list[int], numbers: Numbers, order: str, notes: list[str]
) -> tuple[list[Times], str]:
    """The times in each time column, and what to call them."""
    if not timed:
        notes.append(_("The rows are numbered from 0 to give the time."))
        return [[float(i) for i in range(len(lines))]], _("Row")
    if len(timed) > 1:
        notes.append(_("Each species has the time column to its left."))
    else:
        notes.append(_("The time is “{name}”.", name=timed[0].name))
    if timed[0].holds is Kind.NUMBER and not all(map(_has_packed_dates, timed)):
        return [numbers[column.name] for column in timed], timed[0].header or _("Time")
    dated = [
        (line, shown(cell) if held is Kind.NUMBER else cell)
        for column in timed
        for line, cell, held in zip(lines, column.cells, column.kinds, strict=True)
        if held in VALUES
    ]
    times, name, messages = read_dates(dated, order)
    notes += [*messages, _("Its dates or clock times became numbers: “{unit}”.", unit=name)]
    each = iter(times)
    return [[next(each) if k in VALUES else None for k in c.kinds] for c in timed], name


def _has_packed_dates(column: Column) -> bool:
    """Whether the numbers are all like 20240131, which is one day before 20240201."""
    cells = zip(column.cells, column.kinds, strict=True)
    return all(date_parts(shown(cell)) for cell, held in cells if held is Kind.NUMBER)
