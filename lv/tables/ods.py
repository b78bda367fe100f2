"""The sheets of an OpenDocument spreadsheet (.ods), as LibreOffice saves it."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from xml.etree.ElementTree import Element, ParseError, fromstring

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import MAX_COLUMNS, MAX_LINES, Cell, Row, check_size
from lv.tables.sheets import Saved, Sheets, damaged, sheet_rows, unpack

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CELLS = {f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"}
_BLANKS = {f"{_TEXT}{name}" for name in ("s", "tab", "line-break")}
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_MAX_TEXT = 1000  # characters kept of a cell, since a row may repeat it thousands of times
_EMPTY = Saved("")


def ods_sheets(data: bytes) -> Sheets:
    """The visible sheets of a workbook."""
    parts = unpack(data)
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise LvError(_("The workbook has a password. Save it without one."))
    try:
        root = fromstring(parts["content.xml"])
    except (LookupError, ParseError, ValueError):
        raise damaged() from None
    book = root.find(f"{_OFFICE}body/{_OFFICE}spreadsheet")
    if book is None:
        raise LvError(_("This OpenDocument file is not a spreadsheet. Save the table as .ods."))
    hidden = {
        style.get(f"{_STYLE}name")
        for style in root.iterfind(f"{_OFFICE}automatic-styles/{_STYLE}style")
        if any(properties.get(f"{_TABLE}display") == "false" for properties in style)
    }
    return {
        sheet.get(f"{_TABLE}name", str(number)): partial(_rows, sheet)
        for number, sheet in enumerate(book.iterfind(f"{_TABLE}table"), 1)
        if sheet.get(f"{_TABLE}style-name", "") not in hidden
    }


def _rows(sheet: Element) -> list[Row]:
    try:
        return sheet_rows(_filled(sheet))
    except LvError:
        raise
    except (ValueError, OverflowError):
        raise damaged() from None


def _filled(sheet: Element) -> Iterator[tuple[int, list[Saved]]]:
    """The rows that are not empty. Empty ones repeat to the sheet's end, so are only counted."""
    line = 1
    for row in sheet.iter(f"{_TABLE}table-row"):
        cells, count = _cells(row), _repeats(row, "rows")
        if cells:
            yield from ((line + k, cells) for k in range(min(count, MAX_LINES)))
        line += count


def _cells(row: Element) -> list[Saved]:
    """A row's cells, up to the last that is not empty."""
    cells: list[Saved] = []
    place = 0
    for element in row:
        if element.tag in _CELLS:
            cell, count = _saved(element), _repeats(element, "columns")
            # As in .xlsx, what lies far to the right of any table is not looked at.
            if cell != _EMPTY and place < 2 * MAX_COLUMNS:
                check_size(1, place + count)
                cells += [_EMPTY] * (place - len(cells)) + [cell] * count
            place += count
    return cells


def _repeats(element: Element, of: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{of}-repeated", "1")), 1)


def _saved(cell: Element) -> Saved:
    formula, held = f"{_TABLE}formula" in cell.attrib, cell.get(f"{_OFFICE}value-type", "")
    if cell.get(_CALC_TYPE) == "error":
        return Saved(_text(cell) or "#VALUE!", formula)
    if formula and not held and cell.find(f"{_TEXT}p") is None:
        return Saved(None, formula)
    # Older versions save an error as the number 0, and only the text tells.
    if formula and (text := _text(cell)).startswith(("Err:", "#")) and text.strip("#"):
        return Saved(text, formula)
    return Saved(_value(cell, held), formula)


def _value(cell: Element, held: str) -> Cell:
    """A cell's value, rather than its text, which is rounded and in the writer's language."""
    if held in {"float", "percentage", "currency"} and (number := cell.get(f"{_OFFICE}value")):
        return float(number)
    if held == "date":
        return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", "")).replace(tzinfo=None)
    if held == "time" and (found := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = map(float, found.groups("0"))
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return _text(cell) or cell.get(f"{_OFFICE}string-value", "")[:_MAX_TEXT].strip()


def _text(cell: Element) -> str:
    """A cell's own paragraphs, without those of a comment on it."""
    paragraphs = cell.findall(f"{_TEXT}p")
    for blank in (e for paragraph in paragraphs for e in paragraph.iter() if e.tag in _BLANKS):
        blank.text = " "
    return " ".join("".join(p.itertext()) for p in paragraphs)[:_MAX_TEXT].strip()
