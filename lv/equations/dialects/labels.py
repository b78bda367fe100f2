"""Drops the number or the label that a book sets beside an equation."""

import re

from lv.equations.dialects.masks import mask, place
from lv.equations.names import GREEK
from lv.equations.notes import Note, multiply, read_as
from lv.equations.tree import FUNCTIONS, MORE_FUNCTIONS
from lv.i18n import _

_AFTER = re.compile(
    r"(?<=[^\s,.;…])(?P<gap>[^\S\n\x1e]*+[,.;…]*+[^\S\n\x1e]*+)"
    r"(?P<label>[(\[](?P<body>[^()\[\]=\n]{1,40})[)\]]|[Ee]q\w*\.? ?\(?\d[\w.]*\)?)"
    r"(?=[ \t,.;]*(?:$|\x1e))",
    re.MULTILINE,
)
_BEFORE = (
    r"^\s*(?:\((?:\d[\w.]*|[a-d]|[ivx]{2,4})\)|\d{1,2}[.)]|[a-d]\)|[•*]|[^\W\d][\w .()-]*:)"
    r"\s(?=.*=)|^[^\W\d][^=\n]*:\s*$"
)
_PLAIN_NUMBER = r"(?:[Ee]q\w*\.? ?)?[1-9]\d?(?:\.\d+)*"
_ANY_NUMBER = r"(?:[Ee]q\w*\.? ?)?(?:[A-Z]\.?)?[1-9]\d*(?:[.\-–]\d+)*\.?(?P<letter>[a-z])?|[*†]+"


def without_labels(text: str, notes: list[Note]) -> str:
    """The text with its lines' labels blanked. One that could be a factor gets a note."""
    text = mask(text, _BEFORE)
    rest = _AFTER.sub("", text)
    for match in _AFTER.finditer(text):
        before = re.split(r"[\n\x1e]", text[: match.start()])[-1]
        if match["gap"] and _ends_an_equation(before, rest) and _is_label(match, rest):
            start, end = match.span("label")
            edit = (
                None if match["gap"].strip() or not match["body"] else multiply(*place(text, start))
            )
            notes.append(read_as(match["label"], _("the equation's label, and dropped"), edit))
            text = text[:start] + " " * (end - start) + text[end:]
    return text


def _ends_an_equation(before: str, rest: str) -> bool:
    """Whether the text before a bracket is a whole equation, and does not end with a function."""
    word = re.split(r"\W", before)[-1]
    called = word.lower() in {*FUNCTIONS, *MORE_FUNCTIONS, "log", "heav", "then", "else"}
    defined = word and re.search(
        rf"^\s*{re.escape(word)}\([^()]*[^\W\d][^()]*\)\s*=", rest, re.MULTILINE
    )
    return bool(re.search(r"=.*[\w)\]}']$", before)) and not (called or defined)


def _is_label(match: re.Match[str], rest: str) -> bool:
    body, wide = (match["body"] or "1").strip(), len(match["gap"]) > 1 or match["gap"] == "\t"

    def is_new(word: str) -> bool:
        return word not in GREEK and not re.search(rf"(?<![^\W\d]){re.escape(word)}\b", rest)

    if re.fullmatch(_PLAIN_NUMBER, body):
        return True
    if number := re.fullmatch(_ANY_NUMBER, body):
        letter = number["letter"]
        return wide or bool(letter and letter in "abc" and body[0].isdigit() and is_new(letter))
    words = body.replace("'s", "").split()
    if not all(word.isalpha() for word in words):
        return False
    prose = all(len(word) > 1 for word in words) and any(
        len(w) > 3 and w[1:].islower() for w in words
    )
    return (prose or (wide and len(words) == 1)) and (
        all(map(is_new, words)) or (wide and prose and len(words) > 1)
    )
