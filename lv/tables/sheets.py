"""What .xlsx and .ods share: a zip archive of XML, and sheets that may hold formulas."""

import io
import zipfile
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import MAX_CELLS, MAX_LINES, Cell, Row, Uncalculated, check_size, half_width

MAX_UNPACKED = 20_000_000  # bytes: ten times the largest file, which stops a zip bomb
_TELLING = 3  # formulas that all give 0; fewer may well do so in truth

Sheets = Mapping[str, Callable[[], list[Row]]]  # for each visible sheet, what reads its rows


class Saved(NamedTuple):
    """A cell as the workbook has it. The value is None for a formula without a result."""

    value: Cell | None
    formula: bool = False


def damaged() -> LvError:
    """The error for a workbook that cannot be taken apart."""
    return LvError(_("The workbook is damaged. Open it and save it again, as .xlsx or CSV."))


def unpack(data: bytes) -> dict[str, bytes]:
    """A workbook's parts by name. Refuses one that would take too much memory."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            if sum(part.file_size for part in parts) > MAX_UNPACKED:
                raise LvError(_("The workbook is too large once unpacked. Save one sheet as CSV."))
            return {part.filename: _content(archive, part) for part in parts}
    except LvError:
        raise
    except Exception:  # zipfile lets through whatever zlib and struct raise
        raise damaged() from None


def _content(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    if part.compress_type not in {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise damaged()
    # With a size given, a part that lies about its size is not unpacked beyond it.
    with archive.open(part) as file:
        content = file.read(part.file_size + 1)
    # XML entities can multiply a part's size, and no spreadsheet writes them.
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise damaged()
    return content


def sheet_rows(grid: Iterable[tuple[int, list[Saved]]], *, stale: bool = False) -> list[Row]:
    """A sheet's rows, from the line and the cells of each that is not empty.

    Programs that write formulas but cannot calculate them save no result, or save 0 for every
    one. `stale` says that the workbook asks to be calculated when it is opened.
    """
    filled: dict[int, list[Saved]] = {}
    size = 0
    for line, cells in grid:
        filled[line], size = cells, size + len(cells)
        check_size(line if line > MAX_LINES else len(filled) // 2, 1)
        check_size(1, len(cells))
        if size > 2 * MAX_CELLS:
            check_size(len(filled) // 2, max(map(len, filled.values())))
    results = [cell.value for cells in filled.values() for cell in cells if cell.formula]
    unknown = set(results) <= {0.0, None, "0"} and (stale or len(results) >= _TELLING)
    rows = []
    for line in range(1, max(filled, default=0) + 1):
        values = [
            Uncalculated(_place(j, line)) if x is None or (formula and unknown) else _plain(x)
            for j, (x, formula) in enumerate(filled.get(line, ()))
        ]
        comment = bool(values) and str(values[0]).startswith("# ") and not any(values[1:])
        rows.append(Row(line, values, comment))
    return rows


def _plain(cell: Cell) -> Cell:
    return half_width(cell) if isinstance(cell, str) else cell


def _place(column: int, line: int) -> str:
    """A cell's name, such as “B3”, for a column from 0 and up to ZZ."""
    high, low = divmod(column, 26)
    return f"{chr(ord('A') + high - 1) if high else ''}{chr(ord('A') + low)}{line}"
