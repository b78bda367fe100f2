"""Whether a file's text can be a table, and the encodings that the user may choose for it."""

import re
from contextlib import suppress

from lv.errors import LvError
from lv.i18n import N_, _
from lv.tables.cells import shown
from lv.tables.dataset import AmbiguousError, Choice

CODE_PAGES = {
    "cp1252": N_("Western, Windows"),
    "mac_roman": N_("Western, Mac"),
    "cp850": N_("Western, DOS"),
    "cp1250": N_("Central European"),
    "cp1251": N_("Cyrillic"),
    "cp1253": N_("Greek"),
    "cp1254": N_("Turkish"),
    "cp932": N_("Japanese"),
    "gbk": N_("Chinese"),
    "cp949": N_("Korean"),
}
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")  # of text that was copied from a terminal
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def check_not_document(data: bytes) -> None:
    """Refuse a file that starts as other kinds of document do."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):  # an OLE compound file
        problem = _("This is an old .xls file, or has a password. Save it as CSV or plain .xlsx.")
        raise LvError(problem)
    if data.startswith((b"PK\x03\x04", b"%PDF", b"{\\rtf")):
        raise LvError(_("This file is not a table of text. Save the table as CSV or .xlsx."))


def without_controls(text: str) -> str:
    """Text without a terminal's colours. A stray control character spoils only its own cell.

    Raises LvError if there are many, since the file is then not text, or not in this encoding.
    """
    cleaned, controls = _CONTROLS.subn("\ufffd", _COLOURS.sub("", text.rstrip("\0")))
    if controls <= 1 + len(cleaned) // 1000:
        return cleaned
    problem = _(
        "This file is not a table of text. Save the table as CSV or .xlsx, or choose its encoding "
        "if it is UTF-16."
    )
    raise AmbiguousError(problem, "encoding", {name: name for name in ("UTF-16LE", "UTF-16BE")})


def code_pages(data: bytes, taken: str) -> Choice:
    """The code pages that a file could be in, each with its spelling of a word beyond ASCII."""
    word = re.search(rb"[A-Za-z]{0,40}[\x80-\xff][A-Za-z\x80-\xff]*", data)
    answers = []
    for code, label in CODE_PAGES.items():
        with suppress(ValueError):
            data.decode(code)  # offered only if the whole file can be in it
            spelling = word[0].decode(code, "replace") if word else ""
            answers.append((code, f"{shown(spelling)} ({_(label)})"))
    return Choice("encoding", tuple(answers), taken if taken in CODE_PAGES else "")
