"""The sheets of an .xlsx or .ods workbook as rows of cells, read by calamine."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial

from python_calamine import CalamineWorkbook, CellError, SheetTypeEnum, SheetVisibleEnum

from lv.tables.cells import Cell, Row, Uncalculated, check_size, half_width
from lv.tables.workbook_xml import (
    LAST_COLUMN,
    LAST_ROW,
    UNCALCULATED,
    column_name,
    damaged,
    prepared,
)

_HOURS = re.compile(r"PT(\d{1,9})H(\d\d)M(\d\d(?:\.\d+)?)S")  # calamine leaves 24 or more as text
_MAX_TEXT = 1000  # characters kept of a cell, since a row may repeat it thousands of times


def visible_sheets(data: bytes) -> dict[str, Callable[[], list[Row]]]:
    """For each visible sheet of a workbook, by name, a function that reads its rows."""
    file = prepared(data)
    with _refusing_damage():
        book = CalamineWorkbook.from_filelike(file)
    return {
        sheet.name: partial(_rows, book, sheet.name)
        for sheet in book.sheets_metadata
        if (sheet.typ, sheet.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
    }


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield None
    except KeyboardInterrupt:
        raise
    except BaseException:  # a panic in Rust is not an Exception
        raise damaged() from None


def _rows(book: CalamineWorkbook, name: str) -> list[Row]:
    with _refusing_damage():
        sheet = book.get_sheet_by_name(name, load_merged_cells=False)
        grid: Sequence[Sequence[object]] = sheet.to_python(
            skip_empty_area=False, nrows=LAST_ROW, preserve_errors=True
        )
    rows: list[Row] = []
    filled = 0
    for line, values in enumerate(grid, 1):
        width = max((j for j, x in enumerate(values[:LAST_COLUMN], 1) if x != ""), default=0)
        filled += bool(width)
        # A table that nears the edge of what is looked at may have been cut short.
        check_size(filled if 2 * filled > LAST_ROW else 1, width if width == LAST_COLUMN else 1)
        cells = [
            Uncalculated(f"{column_name(j)}{line}") if x == UNCALCULATED else _cell(x)
            for j, x in enumerate(values[:width])
        ]
        comment = bool(cells) and str(cells[0]).startswith("# ") and not any(cells[1:])
        rows.append(Row(line, cells, comment))
    return rows


def _cell(value: object) -> Cell:
    if isinstance(value, datetime | timedelta):
        return value
    if isinstance(value, date):
        return datetime.combine(value, time())
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.min
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = value.value if isinstance(value, CellError) else str(value)
    if found := _HOURS.fullmatch(text):
        return timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3]))
    return half_width(text[:_MAX_TEXT].strip())
