"""A lesson as the text of a file, and inside a link."""

from collections.abc import Mapping
from typing import Any

from lv.errors import LvError, missing_package
from lv.models.tables import MAX_FILE_BYTES, read_toml
from lv.state.packing import check_length, unpacked

PACKED, PLAIN = "lesson-zip", "lesson-text"  # a link's keys


def _filled(table: Mapping[str, Any]) -> dict[str, Any]:
    needed = {"question", "title", "free"}  # whose absence would mean something else
    return {k: v for k, v in table.items() if v or type(v) in {int, float} or k in needed}


def without_blanks(content: Mapping[str, Any]) -> dict[str, Any]:
    """A lesson's content without the empty values that its file leaves out."""
    return _filled({**content, "steps": list(map(_filled, content["steps"]))})


def lesson_text(content: Mapping[str, Any]) -> str:
    """A lesson's content as a TOML file."""
    with missing_package("tomli-w"):
        import tomli_w

    # A browser's text can hold half a surrogate pair, which no file can.
    return tomli_w.dumps(without_blanks(content)).encode(errors="replace").decode()


def is_text_of(text: str, content: Mapping[str, Any]) -> bool:
    """Whether an untrusted file holds just this lesson's content, however it is laid out."""
    try:
        found = read_toml(text[:MAX_FILE_BYTES], "", content["format"])
    except LvError:
        return False
    return found.content == without_blanks(content)


def carried_text(page: Mapping[str, str]) -> str:
    """The text of the lesson that a link's settings carry."""
    if page.get(PACKED):
        return unpacked(page[PACKED])
    check_length(len(page.get(PLAIN, "")))
    return page.get(PLAIN, "")
