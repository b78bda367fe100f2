"""Read a table from a text file or from pasted cells."""

from dataclasses import replace

from lv.i18n import _
from lv.tables.cells import MAX_BYTES, check_bytes
from lv.tables.dataset import Dataset, ReadOptions
from lv.tables.decoding import CODE_PAGES, code_pages, decode
from lv.tables.splitting import SEPARATORS, split
from lv.tables.table import read_rows

__all__ = ["MAX_BYTES", "is_ods", "is_workbook", "is_xlsx", "read_text"]

_UNANSWERED = ReadOptions()


def is_workbook(data: bytes) -> bool:
    """Whether a file is for `read_workbook`: an .xlsx or an .ods."""
    return is_ods(data) or is_xlsx(data)


def is_ods(data: bytes) -> bool:
    """Whether a file is a zip archive with the parts that OpenDocument has."""
    parts = (b"content.xml", b"META-INF/manifest.xml")
    return data.startswith(b"PK\x03\x04") and all(part in data for part in parts)


def is_xlsx(data: bytes) -> bool:
    """Whether a file is a zip archive with the folder that .xlsx has. Reading it needs openpyxl."""
    return data.startswith(b"PK\x03\x04") and b"xl/" in data and not is_ods(data)


def read_text(data: bytes | str, title: str, options: ReadOptions = _UNANSWERED) -> Dataset:
    """The table in a file's bytes, or in pasted text."""
    check_bytes(len(data))
    if isinstance(data, str):
        data, options = data.encode("utf-8", "replace"), replace(options, encoding="")
    text, encoding, guessed = decode(data, options.encoding)
    rows, separator = split(text)
    dataset = read_rows(rows, title, options, separator)
    notes, guesses = [_(SEPARATORS[separator])], dataset.guesses
    names = (dataset.time_name, *(series.name for series in dataset.every_series))
    # Digits are alike in every code page, so a wrong guess can only misspell a name.
    doubtful = next((n for n in names if any(not c.isascii() and c in text for c in n)), "")
    label = _(CODE_PAGES[encoding]) if encoding in CODE_PAGES else encoding
    if guessed and doubtful:
        note = _("The file does not name its encoding. Read as {encoding}, it has “{name}”.")
        notes.append(note.format(encoding=f"{encoding} ({label})", name=doubtful))
    elif encoding.upper() != "UTF-8":
        notes.append(_("The text was read as {encoding}.", encoding=encoding))
    if doubtful and encoding in CODE_PAGES:
        guesses += (code_pages(data, doubtful, encoding),)
    return replace(dataset, notes=(*notes, *dataset.notes), guesses=guesses)
