"""Take one series out of a download that has too many rows to read whole."""

from dataclasses import replace

from lv.tables.cells import MAX_CELLS, MAX_ROWS, Row
from lv.tables.layout import find_table
from lv.tables.options import ReadOptions
from lv.tables.picking import ALL, Pick
from lv.tables.stacking import Stack, find_keys, names_species
from lv.tables.values import Kind
from lv.tables.vocabulary import is_group, is_only_time, is_time

_HEAD = 1000  # rows that show how the table is laid out


def one_series(
    rows: list[Row], options: ReadOptions, separator: str
) -> tuple[list[Row], Pick | None]:
    """The rows of one series, if the table is too long to read whole. Others are unchanged.

    This only compares cells. What they hold is worked out later, for the rows that are kept.
    """
    head = rows[:_HEAD]
    if len(rows) <= min(MAX_ROWS, MAX_CELLS / max([1, *(row.width for row in head)])):
        return rows, None
    table = find_table(head, separator, [])
    timed = [c for c in table.columns if c.name.casefold() == options.time.casefold()]
    timed += [c for c in table.columns if c.holds is Kind.DATE or is_only_time(c.header)]
    if not (timed := timed or [c for c in table.columns if is_time(c.header)]):
        return rows, None
    first, place = table.lines[0], table.columns[timed[0]]
    body = [r for r in rows if r.line >= first and r.at(place) != "" and not r.comment]
    whole = {
        column: replace(column, cells=[row.at(j) for row in body])
        for column, j in table.columns.items()
        if column in timed
        or column.holds is not Kind.NUMBER
        or is_group(column.header)
        or 2 * len(column.distinct) < len(column.cells)
    }
    times = list(zip(*(whole[column].cells for column in timed), strict=True))
    if not (keys := find_keys([whole[c] for c in whole if c not in timed], times, long=True)):
        return rows, None
    stack = Stack.by([key for key in keys if not names_species(key)] or keys)
    picked = stack.pick(options.series)
    if picked.choice.taken == ALL:
        return rows, picked
    kept = (row for row, x in zip(body, stack.members, strict=True) if x == picked.choice.taken)
    return [*(row for row in head if row.line < first), *kept], picked
