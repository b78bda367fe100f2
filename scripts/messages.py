"""Bring lv/locale up to date with the source: `python scripts/messages.py [NEW_LANGUAGE]`."""

import html
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

from babel.messages.extract import extract_from_file

ROOT = Path(__file__).resolve().parent.parent
LOCALE = ROOT / "lv" / "locale"
sys.path.insert(0, str(ROOT))

from lv.i18n import read_po  # noqa: E402

# In model and lesson files: keys that hold text for users, and tables that hold nothing else.
TEXT_KEYS = {"label", "summary", "note", "title", "text", "question", "answer"}
TEXT_TABLES = {"outputs", "if_zero"}
HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n'


def _from_toml(value: object, key: str = "", *, all_text: bool = False) -> Iterator[str]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _from_toml(
                item, name, all_text=key in TEXT_TABLES or (name == "name" and not key)
            )
    elif isinstance(value, list):
        for item in value:
            yield from _from_toml(item, key)
    elif isinstance(value, str) and (all_text or key in TEXT_KEYS):
        yield value


def messages() -> list[str]:
    """Every text that users read, in the order of the source."""
    page = (ROOT / "index.html").read_text(encoding="utf-8")
    found = [html.unescape(text) for text in re.findall(r"\sdata-t>([^<]+)<", page)]
    for path in sorted((ROOT / "lv").rglob("*.py")):
        found += [entry[1] for entry in extract_from_file("python", path, {"_": None, "N_": None})]
    for path in sorted((ROOT / "lv").rglob("*.toml")):
        found += _from_toml(tomllib.loads(path.read_text(encoding="utf-8")))
    return list(dict.fromkeys(found))


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def update(path: Path, texts: list[str]) -> None:
    """Rewrite a catalogue with these messages, keeping its opening comment and its translations."""
    old = path.read_text(encoding="utf-8") if path.exists() else ""
    known = read_po(old)
    comment = old.partition("msgid")[0]
    entries = (f"\nmsgid {_quoted(t)}\nmsgstr {_quoted(known.get(t, ''))}\n" for t in texts)
    path.write_text(comment + HEADER + "".join(entries), encoding="utf-8")
    print(f"{path.name}: {sum(t in known for t in texts)} of {len(texts)} translated")


if __name__ == "__main__":
    paths = {
        LOCALE / "lv.pot",
        *LOCALE.glob("*.po"),
        *(LOCALE / f"{code}.po" for code in sys.argv[1:]),
    }
    for catalogue in sorted(paths):
        update(catalogue, messages())
