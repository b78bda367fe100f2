"""Read a table from a text file or from pasted cells."""

from dataclasses import replace

from lv.decoding import decode
from lv.i18n import _
from lv.tables.cells import MAX_BYTES, check_bytes
from lv.tables.dataset import Dataset
from lv.tables.options import ReadOptions
from lv.tables.splitting import SEPARATORS, split
from lv.tables.table import read_rows
from lv.tables.text import CODE_PAGES, check_not_document, code_pages, without_controls

__all__ = ["MAX_BYTES", "is_workbook", "read_text"]

_UNANSWERED = ReadOptions()


def is_workbook(data: bytes) -> bool:
    """Whether a file is for `read_workbook`: an .xlsx or an .ods."""
    is_zip = data.startswith(b"PK\x03\x04")
    return is_zip and (b"xl/" in data or b"META-INF/manifest.xml" in data)


def read_text(data: bytes | str, title: str, options: ReadOptions = _UNANSWERED) -> Dataset:
    """The table in a file's bytes, or in pasted text."""
    check_bytes(len(data))
    if isinstance(data, str):  # a browser's text can hold half a surrogate pair
        data, options = data.encode(errors="replace"), replace(options, encoding="utf_8")
    check_not_document(data)
    text, encoding = decode(data, options.encoding)
    rows, separator = split(without_controls(text))
    dataset = read_rows(rows, title, options, separator)
    notes, guesses = [_(SEPARATORS[separator])], dataset.guesses
    names = (dataset.time_name, *(series.name for series in dataset.every_series))
    # Digits are alike in every code page, so a wrong guess can only misspell a name.
    doubtful = next((n for n in names if any(not c.isascii() and c in text for c in n)), "")
    is_unicode = encoding.lower().startswith("utf")
    if not is_unicode:
        guesses += (code_pages(data, encoding),)
    if doubtful and not is_unicode and not options.encoding:
        label = f"{encoding} ({_(CODE_PAGES[encoding])})" if encoding in CODE_PAGES else encoding
        note = _("The file does not name its encoding. Read as {encoding}, it has “{name}”.")
        notes.append(note.format(encoding=label, name=doubtful))
    elif encoding != "utf_8":
        name = encoding.upper().replace("_", "-") if is_unicode else encoding
        notes.append(_("The text was read as {encoding}.", encoding=name))
    return replace(dataset, notes=(*notes, *dataset.notes), guesses=guesses)
