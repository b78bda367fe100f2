"""From a file's bytes to its text."""

import codecs
import re
from contextlib import suppress

from lv.errors import LvError
from lv.i18n import N_, _
from lv.models.legacy_text import WESTERN, mend_utf8, mostly_utf8
from lv.tables.cells import shown
from lv.tables.dataset import Choice
from lv.tables.vocabulary import is_time, level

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
_SAMPLE = 2000  # bytes of words beyond ASCII, from which a code page is guessed
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")  # of text that was copied from a terminal
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # starts an OLE compound file: .xls, or an encrypted .xlsx


def not_a_table(data: bytes) -> LvError:
    """The error for a file that is neither text nor a workbook."""
    if data.startswith(OLD_OFFICE):
        problem = _("This is an old .xls file, or has a password. Save it as CSV or plain .xlsx.")
        return LvError(problem)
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
        (text, name), guessed = _without_mark(data), True
    # A stray control character spoils only its own cell. Many mean that this is not text.
    text, controls = _CONTROLS.subn("\ufffd", _COLOURS.sub("", text.rstrip("\0")))
    if controls > 1 + len(text) // 1000:
        raise not_a_table(data)
    return text, name, guessed


def _without_mark(data: bytes) -> tuple[str, str]:
    """The text of a file that is not UTF-8 throughout, and the likeliest code page for it."""
    data = data.removeprefix(codecs.BOM_UTF8)
    if mostly_utf8(data):
        return mend_utf8(data), "cp1252"
    pieces = b" ".join(dict.fromkeys(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data)))

    def merit(code: str) -> tuple[int, int]:
        found = pieces[:_SAMPLE].decode(code, "replace").split(" ")
        known = sum(w.isalpha() and (is_time(w) or level(w) is not None) for w in found)
        # A capital within a word, or Windows' rare “œ” for the Mac's “ú”, is a misreading.
        usual = (c for w in found for i, c in enumerate(w) if not (i and c.isupper()) and c != "œ")
        return sum(char in WESTERN for char in usual), known

    best = max(("cp1252", "mac_roman", "cp850"), key=merit)
    return data.decode(best, "replace"), best


def _unmarked_utf16(data: bytes) -> str:
    """The name of UTF-16 if every other byte tends to be zero, as for digits; or else nothing."""
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 4:
        return ""
    return "UTF-16LE" if odd > even else "UTF-16BE"


def code_pages(data: bytes, name: str, taken: str) -> Choice:
    """The code pages that a file could be in, each with its spelling of a name read as `taken`."""
    word = next((part for part in name.split() if not part.isascii()), name).rstrip("…")
    raw = word.encode(taken, "ignore")
    answers = []
    for code, label in CODE_PAGES.items():
        with suppress(LookupError, ValueError):
            data.decode(code)  # offered only if the whole file can be in it
            answers.append((code, f"{shown(raw.decode(code, 'replace'))} ({_(label)})"))
    return Choice("encoding", tuple(answers), taken)
