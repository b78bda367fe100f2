"""Read a table from one of the sheets of an .xlsx or .ods workbook."""

from dataclasses import replace

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import Row, check_bytes, listed, shown
from lv.tables.dataset import AmbiguousError, Dataset
from lv.tables.options import ReadOptions
from lv.tables.reading import is_workbook
from lv.tables.sheets import visible_sheets
from lv.tables.table import read_rows
from lv.tables.text import not_a_table
from lv.tables.values import VALUES, kind
from lv.tables.workbook_xml import damaged

_MAX_SHEETS = 50  # tried in turn for a table; any other can still be asked for by name


def read_workbook(data: bytes, title: str, options: ReadOptions) -> Dataset:
    """The table on the sheet asked for, or else on the first sheet that has one."""
    check_bytes(len(data))
    if not is_workbook(data):
        raise not_a_table(data)
    sheets = visible_sheets(data)
    names, problems = list(sheets), []
    for name in _wanted(names, options.sheet):
        rows: list[Row] | None = None
        try:
            rows = sheets[name]()
            dataset = read_rows(rows, title, options)
        except LvError as error:
            problems.append((_data_rows(rows or []), name, error))
            # Only a cover or notes may be passed over; a faulty table must be reported.
            if rows is not None and _data_rows(rows) < 2:
                continue
            raise _on_sheet(error, name, names) from None
        notes = dataset.notes
        if len(names) > 1:
            text = _("Read the sheet “{name}”, one of {count}.")
            notes = (text.format(name=shown(name), count=len(names)), *notes)
        return replace(dataset, notes=notes, sheets=tuple(names))
    if not problems:
        raise damaged()
    _count, name, problem = max(problems, key=lambda found: found[0])
    raise _on_sheet(problem, name, names[:1])


def _data_rows(rows: list[Row]) -> int:
    """How many rows have two values or more."""
    return sum(sum(kind(cell) in VALUES for cell in row.cells) > 1 for row in rows)


def _on_sheet(error: LvError, name: str, names: list[str]) -> LvError:
    """The error as a question that offers the other sheets, if there are any."""
    if len(names) < 2 or isinstance(error, AmbiguousError):
        return error
    text = _("Sheet “{name}”: {problem}", name=shown(name), problem=error)
    return AmbiguousError(text, "sheet", {other: shown(other) for other in names if other != name})


def _wanted(names: list[str], chosen: str) -> list[str]:
    if not chosen:
        return names[:_MAX_SHEETS]
    matches = [name for name in names if name.casefold() == chosen.casefold()]
    if not matches:
        problem = _("There is no sheet “{name}”. Choose from: {choices}.")
        raise LvError(problem.format(name=shown(chosen), choices=listed(names)))
    return matches[:1]
