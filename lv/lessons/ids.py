"""The id of a lesson from the editor: words of its title, and a checksum of its content.

Students' answers are stored under the id, so the text that is summed must never change. That is
why it is spelled out here, and is not whatever a TOML writer gives.
"""

import json
import re
import unicodedata
import zlib
from collections.abc import Mapping
from typing import Any

from lv.lessons.packing import without_blanks


def lesson_id(content: Mapping[str, Any]) -> str:
    """An id such as "foxes-and-hares-1c0ffee5", which changes with the content."""
    title = unicodedata.normalize("NFKD", content["title"]).encode("ascii", "ignore").decode()
    stem = "-".join(re.findall(r"[a-z0-9]+", title.lower()))[:30].strip("-") or "lesson"
    head = without_blanks(content)
    tables = ("".join(f"{pair}\n" for pair in _pairs(t)) for t in (head, *head.pop("steps")))
    checksum = zlib.crc32("\n[[steps]]\n".join(tables).encode(errors="replace"))
    return f"{stem}-{checksum:08x}"


def _pairs(table: Mapping[str, Any]) -> list[str]:
    keys = (key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _summed(key) for key in table)
    return [f"{key} = {_summed(value)}" for key, value in zip(keys, table.values(), strict=True)]


def _summed(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if not isinstance(value, list):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    items = list(map(_summed, value))
    if sum(map(len, items)) > 80:
        return "[\n" + "".join(f"    {item},\n" for item in items) + "]"
    return f"[{', '.join(items)}]"
