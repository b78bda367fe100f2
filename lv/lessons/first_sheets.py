"""Reads the unversioned sheets, which hold only words and a picture of each sketch."""

import re
from collections.abc import Iterable
from contextlib import suppress
from html import unescape

from lv.equations.numbers import read_stored
from lv.errors import LvError
from lv.i18n import LANGUAGES, _, translated
from lv.lessons.lesson import Lesson, Step
from lv.lessons.sheets import MAX_NAME, Sheet
from lv.lessons.sketches import SKETCH_POINTS, Sketch

# The first sheets' words, which must not follow later changes to the catalogue.
_HEAD = re.compile(r"<h1>([^<]*)</h1>\s*<p>(?:Your name|Tu nombre):([^<]*)</p>")
_SAID = re.compile(r"<p>(?:You predicted|Tu predicción): ([^<]*)</p>")
_TICK = re.compile(
    r'<text transform="translate\(([-\d.]+) ([-\d.]+)\)"[^<>]{0,40}"(end|middle)"[^<>]{0,80}>'
    r"([^<]*)<"
)
_PATH = re.compile(r'<path d="M([-\d. ]*)" style="stroke:var\(--s3\)"')


def _forms(text: str) -> set[str]:
    return {translated(text, code) for code in LANGUAGES}


def _scale(ticks: Iterable[tuple[str, str]]) -> tuple[float, float]:
    """The factor and offset from pixels to values, from some ticks' places and texts."""
    known = []
    for place, text in ticks:
        with suppress(LvError):
            known.append((float(place), read_stored(text, "")))
    (first, low), *_between, (last, high) = known
    factor = (high - low) / (last - first)
    return factor, low - factor * first


def _sketch(section: str, step: Step) -> Sketch:
    ticks = _TICK.findall(section)
    across = _scale((x, text) for x, _y, anchor, text in ticks if anchor == "middle")
    up = _scale((y, text) for _x, y, anchor, text in ticks if anchor == "end")
    pixels = list(map(float, _PATH.findall(section)[-1].split()))  # the legend's comes first
    sketch: Sketch = [None] * SKETCH_POINTS
    for x, y in zip(pixels[::2], pixels[1::2], strict=True):
        share = (across[0] * x + across[1]) / step.scenario.view.horizon
        sketch[min(max(round(share * (SKETCH_POINTS - 1)), 0), SKETCH_POINTS - 1)] = (
            up[0] * y + up[1]
        )
    return sketch


def _prediction(section: str, step: Step) -> object:
    """What a section says was predicted; if that is unreadable, a value that fits no step."""
    if not (said := _SAID.search(section)):
        return None if "</section>" in section else ()
    text = unescape(said[1])
    try:
        if step.options:
            return [text in _forms(option.label) for option in step.options].index(True)
        return _sketch(section, step) if step.sketch else read_stored(text, "")
    except (LvError, ValueError, IndexError, ArithmeticError):
        return ()


def read_first_sheet(text: str, lessons: Iterable[Lesson]) -> Sheet:
    """The sheet in a text, for the lesson that has its title. Raises LvError if there is none."""
    if not (head := _HEAD.search(text)):
        raise LvError(_("This is not a sheet of answers from lv."))
    title, name = unescape(head[1]), unescape(head[2]).strip()[:MAX_NAME]
    sections = text.split("<section>")[1:]
    if not (lesson := next((each for each in lessons if title in _forms(each.title)), None)):
        problem = _("The lesson “{title}” is not known here. Add its file to the sheets.")
        raise LvError(problem.format(title=title[:80]))
    predictions = [
        _prediction(section, step) for section, step in zip(sections, lesson.steps, strict=False)
    ]
    return Sheet(lesson.id, name, "", predictions, [])
