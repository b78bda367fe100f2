"""Read a table from a text file or from pasted cells."""

from dataclasses import replace

from lv.data.cells import MAX_BYTES, check_bytes
from lv.data.dataset import Dataset, ReadOptions
from lv.data.decoding import decode, which_code_page
from lv.data.splitting import SEPARATORS, split
from lv.data.table import read_rows
from lv.data.vocabulary import is_time
from lv.i18n import _

__all__ = ["MAX_BYTES", "is_workbook", "read_text"]

_UNANSWERED = ReadOptions()


def is_workbook(data: bytes) -> bool:
    """Whether a file is for `read_workbook`: a zip archive with the folder that .xlsx has."""
    return data.startswith(b"PK\x03\x04") and b"xl/" in data


def read_text(data: bytes | str, title: str, options: ReadOptions = _UNANSWERED) -> Dataset:
    """The table in a file's bytes, or in pasted text."""
    check_bytes(len(data))
    if isinstance(data, str):
        data, options = data.encode("utf-8", "replace"), replace(options, encoding="")
    text, encoding, guessed = decode(data, options.encoding)
    rows, separator = split(text)
    dataset = read_rows(rows, title, options, separator)
    if guessed:
        # “Año” comes out as a word for time in no other code page, and so vouches for this one.
        name = dataset.time_name
        vouched = not name.isascii() and name.isalpha() and is_time(name) and name in text
        for name in (dataset.time_name, *(series.name for series in dataset.series)):
            if not vouched and any(not char.isascii() and char in text for char in name):
                raise which_code_page(data, name)
    notes = [_(SEPARATORS[separator])]
    if encoding.upper() != "UTF-8":
        notes.append(_("The text was read as {encoding}.", encoding=encoding))
    return replace(dataset, notes=(*notes, *dataset.notes))
