"""CSV that holds strangers' text, and is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable


def _inert(cell: object) -> object:
    """A cell that a spreadsheet will not run, even if it starts like a formula."""
    if not isinstance(cell, str):
        return cell
    text = cell.replace("\0", "")
    return "'" + text if text.lstrip()[:1] in set("=+-@") or text[:1] in set("\t\r") else text


def csv_of(rows: Iterable[Iterable[object]]) -> str:
    """Rows of text and numbers."""
    output = io.StringIO()
    csv.writer(output).writerows(map(_inert, row) for row in rows)
    return output.getvalue()
