"""The message catalogue: English text in the source, translations in gettext's files."""

from __future__ import annotations

import io
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gettext import GNUTranslations

# Each in its own words. All but English have a catalogue in lv/locale.
LANGUAGES = {"en": "English", "es": "Español"}

_chosen = {"language": "en"}


def _(message: str, /, **fields: object) -> str:
    """Translate a message and fill in its {fields}."""
    text = translated(message, _chosen["language"])
    return text.format(**fields) if fields else text


def ngettext(singular: str, plural: str, n: float, /, **fields: object) -> str:
    """Translate the form of a message that suits a count, and fill in {n} and its other fields."""
    if catalogue := _catalogue(language()):
        # gettext counts in whole numbers. A fraction takes the form that 2 does.
        text = catalogue.ngettext(singular, plural, int(n) if n % 1 == 0 else 2)
    else:
        text = singular if n == 1 else plural
    return text.format(**{"n": n, **fields})


def translated(message: str, code: str) -> str:
    """A message in one of the LANGUAGES, or as it is if it has no translation."""
    catalogue = _catalogue(code)
    return catalogue.gettext(message) if catalogue and message else message  # "" is its header


def N_(message: str) -> str:  # the name that gettext tools look for
    """Mark a message for the catalogue, to be translated where it is shown."""
    return message


def use_language(code: str) -> None:
    """Switch to a language by its two-letter code. One without a catalogue gives English."""
    code = code if code in LANGUAGES else "en"
    _catalogue(code)  # if it cannot be fetched, the language stays as it was
    _chosen["language"] = code


def language() -> str:
    """The code of the language in use."""
    return _chosen["language"]


@cache
def _catalogue(code: str) -> GNUTranslations | None:
    if code == "en":
        return None
    from gettext import GNUTranslations  # not needed for the first visit in English

    file = resources.files("lv") / "locale" / f"{code}.mo"
    return GNUTranslations(io.BytesIO(file.read_bytes()))
