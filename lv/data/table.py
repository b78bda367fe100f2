"""From rows of cells to a series for each species.

In *wide* form each species has a column. In *long* form a column of labels names the species that
each row counts.
"""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import pairwise

from lv.data.cells import MAX_COLUMNS, Cell, Row, listed, shown
from lv.data.dataset import Dataset, ReadOptions, Series
from lv.data.dates import date_parts, read_dates
from lv.data.layout import MAX_NAME, Column, Table, find_table, unique
from lv.data.timing import Numbers, time_columns
from lv.data.values import VALUES, Kind, decimal_mark, number
from lv.data.vocabulary import DAYS, MONTHS, YEARS, among, is_extra, is_label, is_time, level, words
from lv.errors import LvError
from lv.i18n import _

Times = list[float | None]


def read_rows(rows: list[Row], title: str, options: ReadOptions, separator: str = "") -> Dataset:
    """The dataset in some rows, with notes on each guess. The separator is empty for a sheet."""
    if options.decimal not in {"", "point", "comma"}:
        raise LvError(_("The decimal mark must be point or comma."))
    if options.dates not in {"", "dmy", "mdy"}:
        raise LvError(_("The order of dates must be dmy or mdy."))
    table = find_table(rows, separator)
    if len(table.lines) < 2:
        raise LvError(_("There is only one row of data. Add rows for other times."))
    notes = list(table.notes)
    columns = [c for c in table.columns if c.holds in VALUES and not _is_code(c)]
    if not columns:
        raise LvError(_("No numbers were found. Give a column of times and one for each species."))
    _check_strays(columns, table.lines)
    numbers = _numbers(columns, table.lines, options.decimal, separator, notes)
    if not options.time:
        columns = _with_calendar(columns, numbers)
    timed = time_columns(_without_index(columns, numbers, options.time), numbers, options.time)
    clocks, time_name = _times(timed, table.lines, numbers, options.dates, notes)
    unindexed = _without_index(columns, numbers, "")
    counted = [c for c in unindexed if c.holds is Kind.NUMBER and c not in timed]
    if not counted:
        raise LvError(_("There are times but no counts. Add a column of numbers for each species."))
    labels = _labels(table, counted, clocks[0]) if len(timed) < 2 else None
    if labels:
        notes.append(_("Long form: “{name}” says which species a row counts.", name=labels.name))
        counted = [c for c in counted if not is_extra(c.header)] or counted
    used = {c.name for c in (*timed, *counted)} | {labels.name if labels else ""}
    used |= {part for column in timed for part in column.name.split(" + ")}
    if unread := [column.name for column in table.columns if column.name not in used]:
        notes.append(_("Columns skipped, as they hold no counts: {names}.", names=listed(unread)))
    places = [columns.index(column) for column in timed]
    to_left = (sum(place < columns.index(c) for place in places) for c in counted)
    sources = [(c, clocks[max(n - 1, 0)]) for c, n in zip(counted, to_left, strict=True)]
    series = _series(sources, labels, numbers, table.lines, notes)
    choices = [c.name for c in (*timed, *(c for c in columns if c not in timed))]
    single = len(timed) == 1 and timed[0] in table.columns
    return Dataset(title, time_name, series, tuple(notes), tuple(choices) if single else ())


def _is_code(column: Column) -> bool:
    """Whether a column gives the species by number, unlike counts under “Species 1”."""
    named = is_label(column.header) and len(words(column.header)) == 1
    return named and 2 * len(set(column.cells)) <= len(column.cells)


def _check_strays(columns: list[Column], lines: list[int]) -> None:
    """Refuse a cell that is neither missing nor of its column's kind."""
    no_date = _("Line {line}: “{value}” in “{name}” is not a date. Correct it or delete it.")
    no_number = _("Line {line}: “{value}” in “{name}” is not a number. Fix it or write NA.")
    for column in columns:
        problem = no_date if column.holds is Kind.DATE else no_number
        for line, cell, held in zip(lines, column.cells, column.kinds, strict=True):
            if held not in (column.holds, Kind.MISSING):
                raise LvError(problem.format(line=line, value=shown(cell), name=column.name))


def _numbers(
    columns: list[Column], lines: list[int], mark: str, separator: str, notes: list[str]
) -> Numbers:
    """The values in each column of numbers, None where missing. Adds to `notes`."""
    cells = {
        column.name: list(zip(lines, column.cells, column.kinds, strict=True))
        for column in columns
        if column.holds is Kind.NUMBER
    }
    found = (entry[:2] for column in cells.values() for entry in column if entry[2] is Kind.NUMBER)
    mark = mark or decimal_mark(found, comma_separated=separator == ",")
    if mark:
        point, comma = _("The decimal mark is a point."), _("The decimal mark is a comma.")
        notes.append(point if mark == "point" else comma)
    read = partial(number, mark=mark or "point")
    return {
        name: [read(line, cell) if held is Kind.NUMBER else None for line, cell, held in column]
        for name, column in cells.items()
    }


def _without_index(columns: list[Column], numbers: Numbers, keep: str) -> list[Column]:
    """Leave out the row numbers that R and pandas write under an empty header."""
    first, rest = columns[0], columns[1:]
    size = len(first.cells)
    counting = numbers.get(first.name) in (list(range(size)), list(range(1, size + 1)))
    if counting and not first.header and first.name != keep:
        return rest if any(c.holds is Kind.DATE or is_time(c.header) for c in rest) else columns
    return columns


def _with_calendar(columns: list[Column], numbers: Numbers) -> list[Column]:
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


def _times(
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


def _labels(table: Table, counted: list[Column], times: Times) -> Column | None:
    """The column that names each row's species, if the table is in long form."""
    single = sum(not is_extra(column.header) for column in counted) <= 1
    best, best_merit = None, (False, False, 0)
    for column in table.columns:
        if column.holds is not Kind.WORD and not _is_code(column):
            continue
        names = {shown(cell) for cell in set(column.cells)} - {""}
        if len(names) > min(MAX_COLUMNS, len(times) - 1):
            continue
        gain = len(set(zip(times, column.cells, strict=True))) - len(set(times))
        full = 2 * column.kinds.count(Kind.MISSING) < len(times)
        known = full and all(level(name) is not None for name in names)
        merit = (is_label(column.header), known, gain if single and full else 0)
        if merit > best_merit:
            best, best_merit = column, merit
    return best


def _series(
    sources: list[tuple[Column, Times]],
    labels: Column | None,
    numbers: Numbers,
    lines: list[int],
    notes: list[str],
) -> tuple[Series, ...]:
    """A series for each column, or for each label in each column."""
    spelling: dict[str, str] = {}
    typed = [shown(cell, MAX_NAME) for cell in labels.cells] if labels else [""] * len(lines)
    tags = [spelling.setdefault(tag.casefold(), tag) for tag in typed]
    points: dict[tuple[str, str], list[tuple[float, float, int]]] = {}
    missing: Counter[str] = Counter()
    timeless, nameless = set(), set()
    for column, times in sources:
        for line, tag, time, value in zip(lines, tags, times, numbers[column.name], strict=True):
            if time is None:
                if value is not None or sources[0][1] is sources[-1][1]:
                    timeless.add(line)
            elif labels and not tag:
                nameless.add(line)
            elif value is None:
                missing[tag or column.name] += 1
            else:
                points.setdefault((tag, column.name), []).append((time, value, line))
    if len(points) > MAX_COLUMNS:
        raise LvError(_("There are more than {limit} series. Keep fewer.", limit=MAX_COLUMNS))
    if not any(len({point[0] for point in found}) > 1 for found in points.values()):
        raise LvError(_("No species has counts at two different times. Add rows for other times."))
    if timeless:
        text = _("Rows skipped for having no time: {count}, the first on line {line}.")
        notes.append(text.format(count=len(timeless), line=min(timeless)))
    if nameless:
        text = _("Rows skipped for naming no species: {count}, the first on line {line}.")
        notes.append(text.format(count=len(nameless), line=min(nameless)))
    if missing:
        counts = ", ".join(f"{count} ({name})" for name, count in missing.items())
        notes.append(_("Missing values: {counts}.", counts=counts))
    if falls := [b[2] for found in points.values() for a, b in pairwise(found) if a[0] > b[0]]:
        notes.append(_("Time goes back on line {line}, so the rows were sorted.", line=min(falls)))
    series = []
    repeats: set[int] = set()
    for (tag, name), found in points.items():
        found.sort(key=lambda point: point[0])
        repeats.update(b[2] for a, b in pairwise(found) if a[0] == b[0])
        both = shown(f"{tag} {name}", MAX_NAME)
        series.append(Series(tag if tag and len(sources) == 1 else both, *zip(*found, strict=True)))
    if repeats:
        notes.append(_("Rows that repeat a time, all kept: {count}.", count=len(repeats)))
    names = unique([one.name for one in series])
    return tuple(replace(one, name=name) for one, name in zip(series, names, strict=True))
