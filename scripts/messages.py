"""Bring lv/locale up to date with the source: `python scripts/messages.py [NEW_LANGUAGE]`."""

import ast
import html
import io
import re
import sys
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path

from babel.messages import Message
from babel.messages.plurals import get_plural
from babel.messages.pofile import read_po

ROOT = Path(__file__).resolve().parent.parent
LOCALE = ROOT / "lv" / "locale"

# In model and lesson files: keys that hold text for users, and tables that hold nothing else.
TEXT_KEYS = {"label", "summary", "note", "title", "text", "question", "answer", "why"}
TEXT_TABLES = {"outputs", "if_zero"}
KEYWORDS = {"_": 1, "N_": 1, "ngettext": 2}  # how many of the first arguments are text

Text = str | tuple[str, str]  # a message, or its singular and its plural


def _from_python(source: str) -> Iterator[Text]:
    """Babel's own extractor is not used, as it looks inside f-strings only from Python 3.12."""
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        given = call.args[: KEYWORDS.get(getattr(call.func, "id", ""), 0)]
        if given and all(isinstance(node, ast.Constant) for node in given):
            yield given[0].value if len(given) == 1 else (given[0].value, given[1].value)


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


def messages() -> list[Text]:
    """Every text that users read, in the order of the source."""
    page = (ROOT / "index.html").read_text(encoding="utf-8")
    found: list[Text] = [html.unescape(text) for text in re.findall(r"\sdata-t>([^<]+)<", page)]
    for path in sorted((ROOT / "lv").rglob("*.py")):
        found += _from_python(path.read_text(encoding="utf-8"))
    for path in sorted((ROOT / "lv").rglob("*.toml")):
        found += _from_toml(tomllib.loads(path.read_text(encoding="utf-8")))
    return list(dict.fromkeys(found))


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _entry(text: Text, translated: Sequence[str], forms: int, *, fuzzy: bool) -> str:
    translated = [*translated, *[""] * forms]
    if isinstance(text, str):
        fields = {"msgid": text, "msgstr": translated[0]}
    else:
        fields = {"msgid": text[0], "msgid_plural": text[1]}
        fields |= {f"msgstr[{i}]": translated[i] for i in range(forms)}
    lines = (f"{keyword} {_quoted(value)}\n" for keyword, value in fields.items())
    return "#, fuzzy\n" * fuzzy + "".join(lines)


def update(path: Path, texts: list[Text]) -> None:
    """Rewrite a catalogue with these messages, keeping its opening comment and its translations.

    A fuzzy translation stays fuzzy, and so unused, until a translator removes the mark.
    """
    old = path.read_text(encoding="utf-8") if path.exists() else ""
    known = {message.id: message for message in read_po(io.StringIO(old))}
    stated = re.search(r"Plural-Forms: (nplurals=(\d+)[^\\]*)", old)
    usual = get_plural("en" if path.suffix == ".pot" else path.stem)
    rule, forms = (stated[1], int(stated[2])) if stated else (usual.plural_forms, usual.num_plurals)
    headers = "Content-Type: text/plain; charset=UTF-8\n", f"Plural-Forms: {rule}\n"
    entries = ['msgid ""\nmsgstr ""\n' + "".join(f"{_quoted(line)}\n" for line in headers)]
    done = 0
    for text in texts:
        message = known.get(text) or Message(text, "")
        translated = [message.string] if isinstance(message.string, str) else message.string
        entries.append(_entry(text, translated, forms, fuzzy=message.fuzzy))
        done += all(translated) and not message.fuzzy
    comment = old.partition("msgid")[0]
    path.write_text(comment + "\n".join(entries), encoding="utf-8", newline="\n")
    print(f"{path.name}: {done} of {len(texts)} translated")


if __name__ == "__main__":
    paths = {
        LOCALE / "lv.pot",
        *LOCALE.glob("*.po"),
        *(LOCALE / f"{code}.po" for code in sys.argv[1:]),
    }
    for catalogue in sorted(paths):
        update(catalogue, messages())
