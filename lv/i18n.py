"""The message catalogue: English text in the source, translations in gettext .po files."""

import json
from functools import cache
from importlib import resources

# Each in its own words. All but English have a catalogue in lv/locale.
LANGUAGES = {"en": "English", "es": "Español"}

_translations: dict[str, str] = {}
_chosen = {"language": "en"}


def _(message: str, /, **fields: object) -> str:
    """Translate a message and fill in its {fields}."""
    text = _translations.get(message, message)
    return text.format(**fields) if fields else text


def N_(message: str) -> str:  # the name that gettext tools look for
    """Mark a message for the catalogue, to be translated where it is shown."""
    return message


def use_language(code: str) -> None:
    """Switch to a language by its two-letter code. One without a catalogue gives English."""
    _translations.clear()
    _translations.update(catalogue(code))
    _chosen["language"] = code if code in LANGUAGES else "en"


def language() -> str:
    """The code of the language in use."""
    return _chosen["language"]


@cache
def catalogue(code: str) -> dict[str, str]:
    """The translations for one language, keyed by their English text."""
    file = resources.files("lv") / "locale" / f"{code}.po"
    return read_po(file.read_text(encoding="utf-8")) if code.isalpha() and file.is_file() else {}


def read_po(text: str) -> dict[str, str]:
    """Read the msgid and msgstr pairs of a .po file. Untranslated entries are left out."""
    entries: list[dict[str, str]] = []
    field = ""
    for line in text.splitlines():
        quoted = line
        if line.startswith(("msgid ", "msgstr ")):
            field, quoted = line.split(" ", 1)
            if field == "msgid":
                entries.append({"msgid": "", "msgstr": ""})
        if quoted.startswith('"'):
            entries[-1][field] += json.loads(quoted)
    return {e["msgid"]: e["msgstr"] for e in entries if e["msgid"] and e["msgstr"]}
