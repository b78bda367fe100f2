"""Read a table from an .xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

import openpyxl  # type: ignore[import-untyped]

from lv.data.cells import MAX_COLUMNS, MAX_LINES, Cell, Row, check_bytes, check_size, listed, shown
from lv.data.dataset import AmbiguousError, Dataset, ReadOptions
from lv.data.decoding import not_a_table
from lv.data.reading import is_workbook
from lv.data.table import read_rows
from lv.data.values import VALUES, kind
from lv.errors import LvError
from lv.i18n import _

MAX_UNPACKED = 20_000_000  # bytes: ten times the largest file, which stops a zip bomb
_MAX_SHEETS = 50  # tried in turn for a table; any other can still be asked for by name


def read_workbook(data: bytes, title: str, options: ReadOptions) -> Dataset:
    """The table on the sheet asked for, or else on the first sheet that has one."""
    check_bytes(len(data))
    if not is_workbook(data):
        raise not_a_table(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        values, formulas = _open(data)
        names = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
        problems = []
        for name in _wanted(names, options.sheet):
            rows: list[Row] = []
            try:
                rows = _rows(values[name], formulas[name])
                dataset = read_rows(rows, title, options)
            except LvError as error:
                problems.append((_data_rows(rows), name, error))
                # Only a cover or notes may be passed over; a faulty table must be reported.
                if isinstance(error, _NoCells) or (rows and _data_rows(rows) < 2):
                    continue
                raise _on_sheet(error, name, names) from None
            notes = dataset.notes
            if len(names) > 1:
                text = _("Read the sheet “{name}”, one of {count}.")
                notes = (text.format(name=shown(name), count=len(names)), *notes)
            return replace(dataset, notes=notes, sheets=tuple(names))
    if not problems:
        raise _damaged()
    _count, name, problem = max(problems, key=lambda found: found[0])
    raise _on_sheet(problem, name, names[:1])


class _NoCells(LvError):
    """An empty sheet."""


def _data_rows(rows: list[Row]) -> int:
    """How many rows have two values or more."""
    return sum(sum(kind(cell) in VALUES for cell in row.cells) > 1 for row in rows)


def _on_sheet(error: LvError, name: str, names: list[str]) -> LvError:
    """The error as a question that offers the other sheets, if there are any."""
    if len(names) < 2 or isinstance(error, AmbiguousError):
        return error
    text = _("Sheet “{name}”: {problem}", name=shown(name), problem=error)
    return AmbiguousError(text, "sheet", {other: shown(other) for other in names if other != name})


def _damaged() -> LvError:
    return LvError(_("The workbook is damaged. Open it and save it again, as .xlsx or CSV."))


def _open(data: bytes) -> list[Any]:
    """The workbook twice: with its saved results, and with its formulas."""
    load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
    try:
        _check_archive(data)
        return [load(io.BytesIO(data), data_only=saved) for saved in (True, False)]
    except LvError:
        raise
    except Exception:  # openpyxl lets through whatever its parsers raise
        raise _damaged() from None


def _check_archive(data: bytes) -> None:
    """Refuse a workbook that would take too much memory once unpacked."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise LvError(_("The workbook is too large once unpacked. Save one sheet as CSV."))
        for part in parts:
            if part.compress_type not in {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise _damaged()
            # With a size given, a part that lies about its size is not unpacked beyond it.
            with archive.open(part) as file:
                content = file.read(part.file_size + 1)
            # XML entities can multiply a part's size, and no spreadsheet writes them.
            if b"<!ENTITY" in content.replace(b"\0", b""):
                raise _damaged()


def _wanted(names: list[str], chosen: str) -> list[str]:
    if not chosen:
        return names[:_MAX_SHEETS]
    matches = [name for name in names if name.casefold() == chosen.casefold()]
    if not matches:
        problem = _("There is no sheet “{name}”. Choose from: {choices}.")
        raise LvError(problem.format(name=shown(chosen), choices=listed(names)))
    return matches[:1]


def _grid(sheet: Any) -> Iterator[tuple[Any, ...]]:
    try:
        sheet.reset_dimensions()  # some programs state them wrongly
        yield from sheet.iter_rows(max_col=2 * MAX_COLUMNS)
    except Exception:
        raise _damaged() from None


def _rows(values: Any, formulas: Any) -> list[Row]:
    """A sheet's rows, from its two forms. Refuses a formula that has no saved result."""
    rows: list[Row] = []
    filled = last = 0
    for line, (saved, typed) in enumerate(zip(_grid(values), _grid(formulas), strict=False), 1):
        width = max((j for j, cell in enumerate(typed, 1) if cell.value is not None), default=0)
        if width:
            filled, last = filled + 1, line
            check_size(line if line > MAX_LINES else filled // 2, width)
        elif line > MAX_LINES:
            break
        for result, source in zip(saved[:width], typed, strict=False):
            # A formula that gives empty text has a result, of type "str".
            if source.data_type == "f" and result.value is None and result.data_type != "str":
                problem = _(
                    "Cell {cell} has a formula without a saved result."
                    " Open the workbook in a spreadsheet program and save it again."
                )
                raise LvError(problem.format(cell=source.coordinate))
        cells = [_cell(cell.value) for cell in saved[:width]]
        comment = bool(cells) and str(cells[0]).startswith("# ") and not any(cells[1:])
        rows.append(Row(line, cells, comment))
    if not filled:
        raise _NoCells(_("There is no data here. Give a column of times and one for each species."))
    return rows[:last]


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
