"""A lesson as the text of a file, and inside a link."""

import json
import re
from collections.abc import Mapping
from typing import Any

from lv.state.packing import check_length, unpacked

PACKED, PLAIN = "lesson-zip", "lesson-text"  # a link's keys


def _value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        items = list(map(_value, value))
        long = sum(map(len, items)) > 80
        return (
            "[\n" + "".join(f"    {item},\n" for item in items) + "]"
            if long
            else f"[{', '.join(items)}]"
        )
    # JSON's strings, numbers and truth values are TOML's, but for DEL and half a surrogate pair.
    text = json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    return text.encode(errors="replace").decode()


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _lines(table: Mapping[str, Any]) -> str:
    needed = {"question", "title", "free"}  # whose absence would mean something else
    kept = (
        key
        for key, value in table.items()
        if key != "steps" and (value or type(value) in {int, float} or key in needed)
    )
    return "".join(f"{_key(key)} = {_value(table[key])}\n" for key in kept)


def lesson_text(content: Mapping[str, Any]) -> str:
    """A lesson's content as a TOML file. What is empty is left out."""
    return "\n[[steps]]\n".join(map(_lines, (content, *content["steps"])))


def carried_text(page: Mapping[str, str]) -> str:
    """The text of the lesson that a link's settings carry."""
    if page.get(PACKED):
        return unpacked(page[PACKED])
    check_length(len(page.get(PLAIN, "")))
    return page.get(PLAIN, "")
