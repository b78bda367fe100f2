"""The sheets of an .xlsx workbook, in either of Office Open XML's two dialects."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

import openpyxl  # type: ignore[import-untyped]

from lv.tables.cells import MAX_COLUMNS, MAX_LINES, Cell, Row
from lv.tables.sheets import Saved, Sheets, damaged, sheet_rows, unpack

# Strict Open XML differs, as far as cells go, only in its namespaces (ECMA-376, parts 1 and 4).
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_STALE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def xlsx_sheets(data: bytes) -> Sheets:
    """The visible sheets of a workbook."""
    parts = unpack(data)
    book = parts.get("xl/workbook.xml", b"")
    if _STRICT.search(book):
        data = _transitional(parts)
    load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            values, formulas = (load(io.BytesIO(data), data_only=saved) for saved in (True, False))
        names = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
    except Exception:  # openpyxl lets through whatever its parsers raise
        raise damaged() from None
    stale = bool(_STALE.search(book))
    return {name: partial(_rows, values[name], formulas[name], stale=stale) for name in names}


def _transitional(parts: dict[str, bytes]) -> bytes:
    """A Strict workbook in the dialect that openpyxl reads."""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, _STRICT.sub(_TRANSITIONAL, content))
    return file.getvalue()


def _rows(values: Any, formulas: Any, *, stale: bool) -> list[Row]:
    with warnings.catch_warnings(action="ignore"):  # about extensions, which are not read
        return sheet_rows(_filled(values, formulas), stale=stale)


def _filled(values: Any, formulas: Any) -> Iterator[tuple[int, list[Saved]]]:
    """The rows that are not empty, from a sheet's two forms: with results, and with formulas."""
    for line, (saved, typed) in enumerate(zip(_grid(values), _grid(formulas), strict=False), 1):
        width = max((j for j, cell in enumerate(typed, 1) if cell.value is not None), default=0)
        if width:
            yield line, list(map(_saved, saved[:width], typed))
        elif line > MAX_LINES:
            break


def _grid(sheet: Any) -> Iterator[tuple[Any, ...]]:
    try:
        sheet.reset_dimensions()  # some programs state them wrongly
        yield from sheet.iter_rows(max_col=2 * MAX_COLUMNS)
    except Exception:
        raise damaged() from None


def _saved(result: Any, source: Any) -> Saved:
    formula = source.data_type == "f"
    # A formula that gives empty text has a result, of type "str".
    if formula and result.value is None and result.data_type != "str":
        return Saved(None, formula)
    return Saved(_cell(result.value), formula)


def _cell(value: object) -> Cell:
    if isinstance(value, datetime | timedelta):
        return value
    if isinstance(value, date):
        return datetime.combine(value, time())
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.min
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(str(value))  # a huge whole number becomes infinity, and is refused later
    return "" if value is None else str(value).strip()
