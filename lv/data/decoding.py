"""From a file's bytes to its text."""

import codecs
import re
from contextlib import suppress

from lv.data.cells import shown
from lv.data.dataset import AmbiguousError
from lv.errors import LvError
from lv.i18n import N_, _

# UTF-32 comes first because its mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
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
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # starts an OLE compound file: .xls, or an encrypted .xlsx


def not_a_table(data: bytes) -> LvError:
    """The error for a file that is neither text nor an .xlsx workbook."""
    if data.startswith(OLD_OFFICE):
        problem = _("This is an old .xls file, or has a password. Save it as CSV or plain .xlsx.")
        return LvError(problem)
    if b"opendocument" in data[:200]:
        return LvError(_("This is an OpenDocument file, such as .ods. Save it as CSV or .xlsx."))
    return LvError(_("This file is not a table of text. Save the table as CSV or .xlsx."))


def decode(data: bytes, encoding: str) -> tuple[str, str, bool]:
    """A file's text, its encoding, and whether that is only a guess.

    A byte-order mark overrides `encoding`, which is the user's choice or empty.
    """
    if data.startswith((OLD_OFFICE, b"PK\x03\x04", b"%PDF", b"{\\rtf")):
        raise not_a_table(data)
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    name = marked or encoding or _unmarked_utf16(data) or "UTF-8"
    guessed = False
    try:
        text = data.decode(name)
    except (LookupError, ValueError):
        if encoding and not marked:
            problem = _("The file cannot be read as “{name}”. Choose another encoding.")
            raise LvError(problem.format(name=shown(encoding))) from None
        if name != "UTF-8":
            raise not_a_table(data) from None
        _check_stray_bytes(data)
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
        name, guessed = "Windows-1252", True
    if _CONTROLS.search(text.rstrip("\0")):
        raise not_a_table(data)
    return text.rstrip("\0"), name, guessed


def _check_stray_bytes(data: bytes) -> None:
    """Refuse UTF-8 with a few bad bytes in it, which any code page would garble."""
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * bad and not _CONTROLS.search(text):
        line = len(text[: text.index("\ufffd") + 1].splitlines())
        raise LvError(_("Line {line} has a damaged character. Type it again.", line=line))


def _unmarked_utf16(data: bytes) -> str:
    """The name of UTF-16 if every other byte tends to be zero, as for digits; or else nothing."""
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 4:
        return ""
    return "UTF-16LE" if odd > even else "UTF-16BE"


def which_code_page(data: bytes, name: str) -> AmbiguousError:
    """The question to ask when a name's letters depend on the code page."""
    word = next((part for part in name.split() if not part.isascii()), name).rstrip("…")
    raw = word.encode("cp1252", "ignore")
    line = len(data[: max(data.find(raw), 0) + 1].splitlines())
    answers = {}
    for code, label in CODE_PAGES.items():
        with suppress(LookupError, ValueError):
            data.decode(code)  # offered only if the whole file can be in it
            answers[code] = f"{shown(raw.decode(code, 'replace'))} ({_(label)})"
    problem = _("Line {line}: “{name}” may be misspelt, as the file does not name its encoding.")
    return AmbiguousError(problem.format(line=line, name=name), "encoding", answers)
