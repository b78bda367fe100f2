"""Read a table from one of the sheets of an .xlsx or .ods workbook."""

from dataclasses import replace

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import Row, check_bytes, listed, match, shown
from lv.tables.dataset import AmbiguousError, Choice, Dataset
from lv.tables.options import ReadOptions
from lv.tables.sheets import visible_sheets
from lv.tables.table import read_rows
from lv.tables.values import VALUES, kind
from lv.tables.workbook_xml import damaged

_MAX_SHEETS = 50  # tried in turn for a table; any other can still be asked for by name


def read_workbook(data: bytes, title: str, options: ReadOptions) -> Dataset:
    """The table on the sheet asked for, or else on the first sheet that has one."""
    check_bytes(len(data))
    sheets = visible_sheets(data)
    names = list(sheets)
    if not names:
        raise damaged()
    if options.sheet and not match(options.sheet, names):
        problem = _("There is no sheet “{name}”. Choose from: {choices}.")
        raise LvError(problem.format(name=shown(options.sheet), choices=listed(names)))
    errors = []
    for name in [match(options.sheet, names)] if options.sheet else names[:_MAX_SHEETS]:
        rows = None
        try:
            dataset = read_rows(rows := sheets[name](), title, options)
        except LvError as error:
            # Only a cover or notes may be passed over; a faulty table must be reported.
            if rows is None or (count := _data_rows(rows)) > 1:
                raise _on_sheet(error, name, names) from None
            errors.append((count, error))
            continue
        text = _("Read the sheet “{name}”, one of {count}.", name=shown(name), count=len(names))
        menu = Choice("sheet", tuple((x, shown(x)) for x in names), name)
        notes = (text, *dataset.notes) if len(names) > 1 else dataset.notes
        return replace(dataset, notes=notes, menus=(*dataset.menus, menu))
    raise max(errors, key=lambda found: found[0])[1]


def _data_rows(rows: list[Row]) -> int:
    """How many rows have two values or more."""
    return sum(sum(kind(cell) in VALUES for cell in row.cells) > 1 for row in rows)


def _on_sheet(error: LvError, name: str, names: list[str]) -> LvError:
    """The error as a question that offers the other sheets, if there are any."""
    if len(names) < 2 or isinstance(error, AmbiguousError):
        return error
    text = _("Sheet “{name}”: {problem}", name=shown(name), problem=error)
    return AmbiguousError(text, "sheet", {other: shown(other) for other in names if other != name})
