"""The equation editor."""

from contextlib import suppress
from typing import Any

from lv.analysis.opening import with_own_signs
from lv.equations.reader import read_equations
from lv.equations.typed_numbers import check_numbers
from lv.errors import LvError
from lv.i18n import language
from lv.models.typed import typed_model
from lv.state.editing import EXAMPLES, editor_lines, with_equations
from lv.state.scenario import Scenario
from lv.state.spans import is_poorly_spanned, with_own_span
from lv.web import storage
from lv.web.app import App
from lv.web.dom import Element, by_id
from lv.web.panels import equations_html
from lv.web.panels.base import BasePanel
from lv.web.templates.markup import Html


class Panel(BasePanel):
    """Reads the text as it is typed; the model changes only when the user says so."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._text = ""
        self._signed = False
        self._taken_from: object = None
        self._in_use = app.session.scenario
        self._restore()
        app.actions |= {
            "use-equations": lambda _button: self._use(),
            "reread": lambda _switch: self._typed(None),
            "blank": self._blank,
            "other-reading": self._other_reading,
            "example": self._example,
        }

    def _restore(self) -> None:
        """Take up what was typed, and not yet used, over these same equations."""
        match storage.load("editor"):
            case {"text": str(text), "signed": bool(signed), "over": list(over)}:
                if tuple(over) == editor_lines(self.session.scenario):
                    self._text, self._signed, self._taken_from = text, signed, self._source()

    def skeleton(self) -> Html:
        return equations_html.editor()

    def opened(self) -> None:
        self.listeners.on(by_id("equation-text"), "input", self._typed)
        self.listeners.on(by_id("equation-text"), "keydown", self._key)
        self._put(self._text, signed=self._signed)

    def _put(self, text: str, *, signed: bool) -> None:
        self._text = by_id("equation-text").value = text
        self._signed = by_id("signed").checked = signed

    def _typed(self, _event: Any) -> None:
        self._text, self._signed = by_id("equation-text").value, by_id("signed").checked
        over = editor_lines(self.session.scenario)
        storage.save("editor", {"text": self._text, "signed": self._signed, "over": over})
        self.app.invalidate()

    def _key(self, event: Any) -> None:
        if event.key == "Enter" and (event.ctrlKey or event.metaKey):
            with self.app.reporting():
                self._use()

    def _edited(self) -> Scenario:
        scenario, lines = self.session.scenario, self._text.split("\n")
        edited = with_equations(scenario, lines, signed=self._signed)
        check_numbers(lines, language(), "\n".join(editor_lines(scenario)))
        return edited

    def _use(self) -> None:
        old, edited = self.session.scenario, self._edited()
        same_species = edited.system.species == old.system.species
        if not (same_species and old.model.signed):  # or else the switch was turned off on purpose
            edited = with_own_signs(edited)
        # A span that did not suit the old equations was chosen on purpose too.
        edited = with_own_span(edited, span_given=same_species and is_poorly_spanned(old))
        self.session.load(self.session.on_the_same_map(edited))
        self._taken_from = self._source()
        self._put(self._text, signed=edited.model.signed)
        storage.save("editor", None)

    def take(self, text: str) -> None:
        """Use the equations in a file. If they have a mistake, they stay in the box with it."""
        self._text, self._signed, self._taken_from = text, False, self._source()
        with suppress(LvError):
            self.session.load(with_own_span(with_own_signs(Scenario.of(typed_model([text])))))
            self._taken_from = self._source()
            self._signed = self.session.scenario.model.signed
        if by_id("equation-text"):  # otherwise the panel is only about to open
            self._put(text, signed=self._signed)

    def _other_reading(self, button: Element) -> None:
        lines = self._text.split("\n")
        if edit := read_equations(lines).notes[int(button.value)].edit:
            self._put("\n".join(edit.applied(lines)), signed=self._signed)
            self._typed(None)
            by_id("equation-text").focus()

    def _blank(self, _button: Element) -> None:
        self._put("", signed=False)
        by_id("equation-text").focus()

    def _example(self, menu: Element) -> None:
        if example := EXAMPLES.get(menu.value):
            self._put(example.text, signed=example.signed)
            self._use()
        menu.value = ""

    def _source(self) -> object:
        return self.session.scenario.model, self.session.scenario.choices

    def render(self) -> None:
        scenario = self.session.scenario
        before, self._in_use = self._in_use, self.session.scenario
        # New events come into the box, unless that would lose what has been typed there.
        news = before.events != scenario.events and self._text == "\n".join(editor_lines(before))
        if news or self._source() != self._taken_from:
            self._taken_from = self._source()
            self._put("\n".join(editor_lines(scenario)), signed=scenario.model.signed)
        key = self._text, self._signed, self._taken_from, scenario.events
        self.region("reading").show(key, self._reading)

    def _reading(self) -> Html:
        if not self._text.strip():
            return Html()
        try:
            edited = self._edited()
        except LvError as error:
            return equations_html.mistake(error, self._text.split("\n"))
        present = self.session.scenario
        same_lines = editor_lines(edited) == editor_lines(present)
        in_use = same_lines and edited.model.signed == present.model.signed
        return equations_html.reading(
            edited, read_equations(self._text.split("\n")).notes, in_use=in_use
        )
