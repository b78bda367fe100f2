"""The panel that marks a class's sheets."""

from functools import partial
from typing import Any

from js import lvBridge
from pyodide.ffi import create_once_callable

from lv.errors import LvError
from lv.i18n import _, ngettext
from lv.jobs import Job
from lv.lessons.collecting import Collection, Row, class_file, collect, out_of
from lv.lessons.lesson import Lesson
from lv.lessons.marking import Result, prediction_text
from lv.lessons.sheets import MAX_SHEET_BYTES
from lv.lessons.spreads import spread_chart
from lv.lessons.submissions import MAX_SHEETS, MAX_ZIP_BYTES
from lv.web.app import App
from lv.web.dom import Element
from lv.web.exhibit import Exhibit
from lv.web.files import download
from lv.web.panels.base import BasePanel
from lv.web.templates.markup import Html, h, join
from lv.web.templates.notes import note
from lv.web.templates.widgets import (
    button,
    disclosure,
    field,
    file_button,
    menu,
    places,
    switch,
    table,
)

_SIGNS = {True: "✓", False: "✗", None: "–"}
_TAB_LENGTH = 44  # characters of a question, in the stage's menu


def _marks(lesson: Lesson, rows: list[Row]) -> Html:
    cells = [
        [
            row.name or row.files[0],
            f"{row.total}/{out_of(lesson)}",
            *(
                "✎" if step.open and answer.prediction else _SIGNS[answer.right]
                for step, answer in zip(lesson.steps, row.answers, strict=True)
            ),
        ]
        for row in rows
    ]
    return table(
        [_("Name"), _("Total"), *(str(k + 1) for k in range(len(lesson.steps)))], cells, _("Marks")
    )


def _question(lesson: Lesson, index: int, rows: list[Row], *, named: bool) -> Html:
    """How many got a step right, and all that they wrote."""
    step = lesson.steps[index]
    answered = [
        (row.name, row.answers[index]) for row in rows if row.answers[index].prediction is not None
    ]
    count = (
        _("{n} answered", n=len(answered))
        if step.open
        else _(
            "{n} of {count} right or close",
            n=sum(bool(a.right) for _name, a in answered),
            count=len(answered),
        )
    )
    lines = []
    for name, (prediction, why, right) in answered:
        if prediction is not None and (why or step.open):
            said = prediction_text(step, prediction)
            lines.append(
                f"{name}: " * named + (said if step.open else f"{_SIGNS[right]} {said}: {why}")
            )
    # In the order of the names, a list would give them away.
    items = h("ul.reasons", (h("li.typed", line) for line in (lines if named else sorted(lines))))
    return disclosure(
        f"{index + 1}. {_(step.question)} ({count})",
        items if lines else h("p.hint", _("No reasons were given.")),
    )


class Panel(BasePanel):
    """Holds the sheets that have been dropped, for as long as the page is open."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._files: list[tuple[str, bytes]] = []
        self._collection = Collection([], {})
        self._lesson_id, self._named, self._version = "", True, 0
        app.actions |= {
            "collect-files": self._pick,
            "collect-lesson": lambda chooser: setattr(self, "_lesson_id", chooser.value),
            "collect-names": lambda box: setattr(self, "_named", box.checked),
            # As text, which a sandboxed page can offer to copy.
            "collect-csv": lambda _button: download(
                app, "class.csv", class_file(self._collection.rows).decode()
            ),
            "collect-clear": lambda _button: self._mark([]),
        }

    def skeleton(self) -> Html:
        return join(
            h(
                "div.row",
                file_button(
                    _("Open sheets…"), "collect-files", ".html,.htm,.toml,.zip", multiple=True
                ),
                file_button(_("Open a folder…"), "collect-files", "", folder=True),
            ),
            h(
                "p.hint",
                _(
                    "Or drop the sheets, their folder or a zip file of them on the page. They "
                    "stay in this browser, and every mark is worked out again."
                ),
            ),
            h("div.stack", id="collect-state", role="status"),
            places("collect-form", "collect-table"),
        )

    def _pick(self, chooser: Element) -> None:
        self.read(chooser)
        chooser.value = ""

    def read(self, source: Any) -> None:
        """Add the files of a drop or a chooser."""

        def arrived(files: Any, refused: Any) -> None:
            with self.app.reporting():
                new = [(name, data.to_bytes()) for name, data in files]
                known = set(self._files)
                self._mark([*self._files, *(file for file in new if file not in known)])
                if refused.length:
                    text = _(
                        "The browser did not let the page read these. Choose them with “Open a "
                        "folder…” or “Open sheets…”, or drop a zip file of them."
                    )
                    self.app.say(text, *list(refused)[:6])

        lvBridge.dropped.readAll(
            source,
            MAX_SHEETS + 1,
            MAX_SHEET_BYTES + 1,
            MAX_ZIP_BYTES + 1,
            create_once_callable(arrived),
        )

    def _mark(self, files: list[tuple[str, bytes]]) -> None:
        def job() -> Job[None]:
            try:
                self._collection = yield from collect(files, self.app.library)
                self._files, self._version = files, self._version + 1
            except LvError as error:
                self.app.say(str(error))

        self.session.jobs.start("collect", job(), lambda _nothing: None)

    def _form(self, lessons: dict[str, Lesson]) -> Html:
        if not self._files:
            return Html()
        options = [
            (
                key,
                _(lesson.title)
                + f" ({key})" * (len({each.title for each in lessons.values()}) < len(lessons)),
            )
            for key, lesson in lessons.items()
        ]
        return join(
            field(
                _("Lesson"),
                menu(options, self._lesson_id, data_do="collect-lesson", id="collect-lesson"),
            )
            if options
            else None,
            h(
                "div.row",
                button(_("Save as CSV"), "collect-csv", kind="primary"),
                button(_("Start again"), "collect-clear"),
                switch(
                    _("Show names"),
                    data_do="collect-names",
                    id="collect-names",
                    checked=self._named,
                ),
            ),
        )

    def _table(self, lesson: Lesson | None, rows: list[Row]) -> Html:
        noted = [(row, text) for row in self._collection.rows for text in row.notes]
        warnings = [note(f"{row.files[0]}: {text}", "warning") for row, text in noted]
        title = ngettext("{n} thing to check", "{n} things to check", len(noted))
        return join(
            (
                disclosure(title, h("div.stack", warnings), expanded=len(noted) < 6)
                if self._named
                else h("p.hint", title)
            )
            if noted
            else None,
            _marks(lesson, rows) if lesson and self._named else None,
            (_question(lesson, k, rows, named=self._named) for k in range(len(lesson.steps)))
            if lesson
            else None,
        )

    def render(self) -> None:
        everything = self._collection.rows
        lessons = {row.lesson.id: row.lesson for row in everything if row.lesson}
        self._lesson_id = self._lesson_id if self._lesson_id in lessons else next(iter(lessons), "")
        lesson = lessons.get(self._lesson_id)
        rows = [row for row in everything if lesson and row.lesson is lesson]
        state = ngettext(
            "{n} sheet was marked.",
            "{n} sheets were marked.",
            sum(bool(row.lesson) for row in everything),
        ) * bool(self._files)
        self.region("collect-state").fill(
            join(_("Marking…") if self.session.jobs.has("collect") else state)
        )
        self.region("collect-form").show(self._version, partial(self._form, lessons))
        key = self._version, self._lesson_id
        self.region("collect-table").show((key, self._named), partial(self._table, lesson, rows))
        charts = {}
        for k, result in enumerate(self._collection.results.get(self._lesson_id, ())):
            if isinstance(result, Result) and not result.step.open:
                answers = [row.answers[k] for row in rows]
                predictions = [a.prediction for a in answers if a.prediction is not None]
                question = _(result.step.question)
                label = f"{k + 1}. {question[:_TAB_LENGTH]}" + "…" * (len(question) > _TAB_LENGTH)
                charts[label] = partial(
                    spread_chart, result, predictions, sum(bool(a.right) for a in answers)
                )
        self.session.exhibit = Exhibit(_("The class"), key, charts) if charts else None
