"""A class's sheets as one table. Every mark is worked out again from the lesson."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lv.decoding import decode
from lv.errors import LvError
from lv.i18n import _
from lv.jobs import Job, Progress
from lv.lessons.answers import fits
from lv.lessons.collation import alphabetical, caseless
from lv.lessons.files import read_lesson
from lv.lessons.first_sheets import read_first_sheet
from lv.lessons.lesson import Lesson
from lv.lessons.library import Library, is_lesson
from lv.lessons.marking import Prediction, Result, attempt, prediction_text
from lv.lessons.packing import is_text_of
from lv.lessons.sheets import MAX_SHEET_BYTES, Sheet, damaged_sheet, read_sheet
from lv.lessons.submissions import Submission, submitter, too_large, unzipped
from lv.models.tables import MAX_FILE_BYTES, file_text
from lv.tables.writing import csv_of

_MAX_LESSONS = 40  # each has to be read and run
_MAY_BE_SHEET = re.compile(r"(?<!onlinetext)(?<!\d_text)(?<!\d_link)\.(html?|zip)$", re.IGNORECASE)


class Answer(NamedTuple):
    """One step of one sheet. `right` is None where it is unanswered, or is not marked."""

    prediction: Prediction | None
    why: str
    right: bool | None


@dataclass
class Row:
    """One student's sheet for one lesson; or, with no lesson, a file that could not be read."""

    files: list[str]
    lesson: Lesson | None = None
    name: str = ""
    date: str = ""
    answers: list[Answer] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def total(self) -> int:
        """How many steps were right or close."""
        return sum(bool(answer.right) for answer in self.answers)


class Collection(NamedTuple):
    """The rows, by lesson and name; and for each lesson by id, what each step's run gave."""

    rows: list[Row]
    results: dict[str, list[Result | str]]


def out_of(lesson: Lesson) -> int:
    """How many of a lesson's steps are marked."""
    return sum(not step.open for step in lesson.steps)


def _text_of(data: bytes | LvError) -> str:
    if isinstance(data, LvError):
        raise data
    if len(data) > MAX_SHEET_BYTES:
        raise too_large()
    return decode(data)[0]


def _is_teachers(name: str) -> bool:
    """Whether a file is a lesson or a model, and not one that a student handed in."""
    return name.lower().endswith(".toml") and not submitter(name)


def _lessons_among(
    files: Sequence[Submission], library: Library, damaged: list[Row]
) -> dict[str, Lesson]:
    """The library's lessons, and those in .toml files. Any that cannot be read go to `damaged`."""
    more = Library()
    more.models |= library.models
    own = [(name, data) for name, data in files if isinstance(data, bytes)]
    damaged += (Row([name], notes=[str(why)]) for name, why in files if isinstance(why, LvError))
    # Models come first, since lessons may use them.
    for name, data in sorted(own, key=lambda file: is_lesson(decode(file[1][:MAX_FILE_BYTES])[0])):
        try:
            more.add(file_text(data, name), name)
        except LvError as error:
            damaged.append(Row([name], notes=[str(error)]))
    return library.every_lesson() | more.lessons


def _lesson_for(sheets: Sequence[Sheet], known: Mapping[str, Lesson]) -> Lesson:
    """The teacher's own copy, if there is one; otherwise the one that most of the sheets carry."""
    if (name := sheets[0].lesson) in known:
        return known[name]
    problem = _("The lesson “{title}” is not known here. Add its file to the sheets.", title=name)
    for text, _count in Counter(sheet.lesson_file for sheet in sheets).most_common(3):
        try:
            if 0 < len(text) <= MAX_FILE_BYTES:
                return read_lesson(text, name)
        except LvError as error:
            problem = str(error)
    raise LvError(problem)


def _row(
    file: str,
    sheet: Sheet,
    lesson: Lesson,
    results: Sequence[Result | str],
    marks: dict[object, bool | None],
) -> Job[Row]:
    name = unicodedata.normalize("NFC", " ".join(sheet.name.split()))
    row, count = Row([file], lesson, name, sheet.date), len(lesson.steps)
    if not row.name:
        row.notes.append(_("It has no name."))
    if len(sheet.predictions) != count:
        text = _("It has {n} steps, and the lesson has {count}.")
        row.notes.append(text.format(n=len(sheet.predictions), count=count))
    given: list[Any] = [*sheet.predictions, *[None] * count]
    reasons = [*sheet.reasons, *[""] * count]
    for k, (step, result) in enumerate(zip(lesson.steps, results, strict=True)):
        prediction = given[k] if fits(step, given[k]) else None
        if prediction is None and given[k] is not None:
            row.notes.append(_("Its answer to step {n} cannot be read.", n=k + 1))
        key = lesson.id, k, repr(prediction)
        if isinstance(result, str):
            row.notes.append(_("Step {n}: {problem}", n=k + 1, problem=result))
        elif prediction is not None and key not in marks:
            marks[key] = (yield from result.mark(prediction)).right
        row.answers.append(Answer(prediction, reasons[k], marks.get(key)))
    return row


def _without_copies(rows: Iterable[Row]) -> list[Row]:
    """One row for identical sheets under one name. Those that differ all stay, and say so."""
    by_name: dict[str, list[Row]] = {}
    for row in rows:
        others = by_name.setdefault(caseless(row.name), [])
        if row.name and (same := next((r for r in others if r.answers == row.answers), None)):
            same.files += row.files
            same.notes.append(_("{file} is a copy of it.", file=row.files[0]))
        else:
            others.append(row)
    for name, alike in by_name.items():
        for row in alike if name and alike[1:] else ():
            files = ", ".join(other.files[0] for other in alike[:4] if other is not row)
            row.notes.append(_("The same name is on other answers, in {files}.", files=files))
    return [row for name in sorted(by_name, key=alphabetical) for row in by_name[name]]


def _strays(unread: Iterable[Row], rows: Iterable[Row]) -> list[Row]:
    """Add to a student's row what they handed in beside their sheet. Gives the other files.

    An HTML or zip file may be a second sheet that is damaged, so it is given too, unless it is
    the text that the course site saved from its own box.
    """
    handed_in: dict[str, list[Row]] = {}
    for row in rows:
        for who in {submitter(file) for file in row.files} - {""}:
            handed_in.setdefault(who, []).append(row)
    others = []
    for stray in unread:
        file = stray.files[0]
        own = handed_in.get(submitter(file), [])
        if len({caseless(row.name) for row in own}) == 1 and not _MAY_BE_SHEET.search(file):
            own[0].files.append(file)
        else:
            others.append(stray)
    return others


def collect(files: Sequence[tuple[str, bytes]], library: Library) -> Job[Collection]:
    """Read and mark files, given by name and content: sheets, lessons, models and zip files."""
    found = yield from unzipped(files)
    groups: dict[str, list[tuple[str, Sheet]]] = {}
    collection, damaged, marks = Collection([], {}), list[Row](), dict[object, bool | None]()
    known = _lessons_among([each for each in found if _is_teachers(each[0])], library, damaged)
    # Sorted, since a browser lists a folder in any order.
    for k, (file, data) in enumerate(sorted(found, key=lambda each: each[0])):
        if _is_teachers(file):
            continue
        yield Progress(k / len(found) / 2)
        try:
            text = _text_of(data)
            sheet = read_sheet(text) or read_first_sheet(text, known.values())
            groups.setdefault(sheet.lesson, []).append((file, sheet))
        except LvError as error:
            damaged.append(Row([file], notes=[str(error)]))
    for k, (lesson_id, group) in enumerate(sorted(groups.items(), key=lambda item: -len(item[1]))):
        try:
            if k >= _MAX_LESSONS:
                raise LvError(_("There are too many different lessons. Collect them in parts."))
            lesson = _lesson_for([sheet for _file, sheet in group], known)
            if lesson.id != lesson_id:
                raise damaged_sheet()
        except LvError as error:
            damaged += (Row([file], name=sheet.name, notes=[str(error)]) for file, sheet in group)
            continue
        results = collection.results[lesson.id] = list[Result | str]()
        for step in lesson.steps:
            result = yield from attempt(step)
            results.append(result)
        rows, copies = [], {sheet.lesson_file for _file, sheet in group}
        differing = {text for text in copies if text and not is_text_of(text, lesson.content)}
        for file, sheet in group:
            rows.append((yield from _row(file, sheet, lesson, results, marks)))
            if sheet.lesson_file in differing:
                rows[-1].notes.append(
                    _("Its copy of the lesson differs from the one that it was marked by.")
                )
            yield None
        collection.rows.extend(_without_copies(rows))
    collection.rows.extend(_strays(damaged, collection.rows))
    return collection


def class_csv(rows: Sequence[Row]) -> str:
    """A row for each student and lesson, and for each file that could not be read."""
    most = max((len(row.answers) for row in rows), default=0)
    table: list[list[object]] = [["name", "lesson", "date", "total", "out_of", "notes", "file"]]
    table[0] += (f"{part}_{k + 1}" for k in range(most) for part in ("prediction", "mark", "why"))
    for row in rows:
        lesson = row.lesson
        marks = (row.total, out_of(lesson)) if lesson else ("", "")
        cells: list[object] = [row.name, lesson.id if lesson else "", row.date, *marks]
        cells += " ".join(row.notes), "; ".join(row.files)
        steps = lesson.steps if lesson else ()
        for step, answer in zip(steps, row.answers, strict=True):
            said, why, right = answer
            if said is not None and not step.number:
                said = prediction_text(step, said)
            cells += "" if said is None else said, "" if right is None else int(right), why
        table.append(cells + [""] * (len(table[0]) - len(cells)))
    return csv_of(table)


def class_file(rows: Sequence[Row]) -> bytes:
    """The table as a CSV file, with the byte-order mark by which Excel knows UTF-8."""
    return class_csv(rows).encode("utf-8-sig", "replace")
