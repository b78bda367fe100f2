"""Cells and rows, as text files and workbooks both give them, and how many there may be."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from lv.errors import LvError
from lv.i18n import _

MAX_BYTES = 2_000_000  # this and the next three bound the time that the page spends reading
MAX_ROWS = 5_000  # for reading and fitting alike
MAX_COLUMNS = 100
MAX_CELLS = 100_000
MAX_LINES = 10 * MAX_ROWS  # spreadsheets save formatted but empty rows, which are not data
_FULL_WIDTH = {ord(char) + 0xFEE0: char for char in "0123456789.-+"}


@dataclass(frozen=True)
class Uncalculated:
    """A formula whose result is not in the workbook. `place` is like “B3”."""

    place: str

    def __str__(self) -> str:
        return "=?"


Cell = str | float | datetime | timedelta | Uncalculated


@dataclass(frozen=True)
class Row:
    """One row's cells, stripped of blanks, and its line in the file or row in the sheet."""

    line: int
    cells: list[Cell]
    comment: bool = False
    quoted: bool = False  # whether its first cell was in quotation marks

    def at(self, column: int) -> Cell:
        """A cell, which is empty beyond the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""


def half_width(text: str) -> str:
    """Text with the full-width digits and marks of East Asian keyboards made ordinary."""
    return text.translate(_FULL_WIDTH)


def shown(cell: Cell, limit: int = 40) -> str:
    """A cell as one short line of printable text."""
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    text = " ".join(text[: 10 * limit].split())
    text = "".join(char for char in text if char.isprintable()).strip()
    return text if len(text) <= limit else text[: limit - 1] + "…"


def listed(names: list[str], limit: int = 12) -> str:
    """Names in quotation marks, for a message."""
    return ", ".join(f"“{name}”" for name in names[:limit]) + (", …" if names[limit:] else "")


def check_bytes(size: int) -> None:
    """Refuse a file that is too large."""
    if size > MAX_BYTES:
        problem = _("The file is larger than {limit} MB. Keep only the rows and columns you need.")
        raise LvError(problem.format(limit=MAX_BYTES // 1_000_000))


def check_size(rows: int, columns: int = 1) -> None:
    """Refuse a table that is too large."""
    if rows > MAX_ROWS:
        problem = _("The table has more than {limit} rows. Keep only the rows you need.")
        raise LvError(problem.format(limit=MAX_ROWS))
    if columns > MAX_COLUMNS:
        problem = _("The table has more than {limit} columns. Keep only the columns you need.")
        raise LvError(problem.format(limit=MAX_COLUMNS))
    if rows * columns > MAX_CELLS:
        problem = _("The table has more than {limit} cells. Keep only the columns you need.")
        raise LvError(problem.format(limit=MAX_CELLS))
