"""Compares names and terms as a reader does, the same way on every computer."""

import re
import unicodedata

from lv.i18n import language

# Unicode's name for a letter gives its base even where no normal form does, as for ø and ł.
_LATIN = re.compile(r"LATIN SMALL (?:LETTER|LIGATURE) (?:DOTLESS )?([A-Z]{1,2})\b")


def caseless(text: str) -> str:
    """A key that is equal for texts that differ only in case or in Unicode normal form."""
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKD", text).casefold())


def _base_letter(char: str) -> str:
    if char == "ñ" and language() == "es":
        return "n~"  # a letter of its own, after n
    if latin := _LATIN.match(unicodedata.name(char, "")):
        return latin[1].lower()
    return "".join(c for c in unicodedata.normalize("NFD", char) if c.isalnum() or c.isspace())


def alphabetical(text: str) -> tuple[str, str]:
    """A key for sorting. Accents and punctuation only break ties, and 2 comes before 10."""
    letters = "".join(map(_base_letter, caseless(text)))
    return re.sub(r"\d+", lambda number: number[0].zfill(12), letters), caseless(text)
