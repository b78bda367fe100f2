"""The part of a handed-in sheet that lv reads. The format is described in docs/lesson-files.md."""

import json
import re
from collections.abc import Sequence
from typing import NamedTuple

from lv.errors import LvError
from lv.i18n import _
from lv.lessons.answers import MAX_WORDS, Answers
from lv.lessons.lesson import Lesson
from lv.lessons.packing import lesson_text

FORMAT = 2  # the sheets that had no version count as 1
MAX_SHEET_BYTES = 1_000_000  # twenty sketches and the largest lesson take half of this
MAX_NAME = 80
_BLOCK = re.compile(r"<script[^<>]{0,80}lv-answers[^<>]{0,80}>([^<]*)(</script>)?", re.IGNORECASE)


class Sheet(NamedTuple):
    """One student's answers, as the file has them. Nothing here has been checked."""

    lesson: str  # its id
    name: str
    date: str
    predictions: Sequence[object]
    reasons: Sequence[str]
    lesson_file: str = ""


def data_block(lesson: Lesson, name: str, date: str, answers: Answers, *, built_in: bool) -> str:
    """The element that holds a sheet's data. It has no marks, since those are worked out again."""
    steps = range(len(lesson.steps))
    predictions = [answers.get(lesson, k) for k in steps]
    reasons = [answers.why(lesson, k) for k in steps]
    source = "" if built_in else lesson_text(lesson.content)
    sheet = Sheet(lesson.id, name, date, predictions, reasons, source)
    text = json.dumps({"format": FORMAT} | sheet._asdict()).replace("<", "\\u003c")
    return f'<script type="application/json" id="lv-answers">{text}</script>'


def file_name(lesson: Lesson, name: str) -> str:
    """A name for a sheet that any system takes, with the student's in it."""
    student = re.sub(r"[\W_]+", "-", name).strip("-")[:60]
    return f"{student}-{lesson.id}-answers.html".lstrip("-")


def read_sheet(text: str) -> Sheet | None:
    """The data in a sheet; None if it has no such block. Raises LvError if that is damaged."""
    if not (found := _BLOCK.search(text)):
        return None
    try:
        content = json.loads(found[1])
    except (ValueError, RecursionError):
        content = None
    match content:
        case {"format": int(version)} if version > FORMAT:
            raise LvError(_("This release reads format {n}. Update lv.", n=FORMAT))
        case {
            "lesson": str(lesson),
            "name": str(name),
            "date": str(date),
            "predictions": list(predictions),
            "reasons": list(reasons),
            "lesson_file": str(source),
        }:
            words = [_whole(r[:MAX_WORDS]) if isinstance(r, str) else "" for r in reasons]
            predictions = [_whole(p) if isinstance(p, str) else p for p in predictions]
            lesson, name, date = map(_whole, (lesson[:40], name[:MAX_NAME], date[:20]))
            return Sheet(lesson, name, date, predictions, words, _whole(source))
    raise damaged_sheet()


def damaged_sheet() -> LvError:
    """The error for a sheet whose data cannot be used."""
    return LvError(_("The answers in this sheet are damaged or cut short. Ask for it again."))


def _whole(text: str) -> str:
    """Without half a surrogate pair, which JSON can hold and no file can."""
    return text.encode(errors="replace").decode()
