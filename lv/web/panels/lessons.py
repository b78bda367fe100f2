"""The lessons panel. The link's `lesson` and `step` say where the student is."""

from contextlib import suppress
from functools import partial
from typing import Any

from js import lvBridge, window

from lv.data.records import hare_and_lynx
from lv.equations.numbers import read_number
from lv.errors import LvError
from lv.i18n import _
from lv.jobs import Job
from lv.lessons.answers import Answers
from lv.lessons.files import read_lesson
from lv.lessons.goals import attempt_text, attempted
from lv.lessons.lesson import Lesson, Step
from lv.lessons.marking import Mark, Prediction, Result, attempt
from lv.lessons.packing import PACKED, PLAIN, lesson_text, packed, unpacked
from lv.lessons.sheets import MAX_NAME
from lv.lessons.sketches import SKETCH_POINTS
from lv.models import DEFAULT_MODEL, load_model
from lv.state.links import LESSON_KEYS
from lv.state.scenario import Scenario
from lv.web import own_files, storage
from lv.web.app import App
from lv.web.dom import Element, ask_again, by_id, entered, find_all
from lv.web.loaded_data import LoadedData
from lv.web.panels import lessons_html
from lv.web.panels.base import BasePanel
from lv.web.panels.hand_in import hand_in
from lv.web.panels.sketching import Sketchpad
from lv.web.simulator.display import prefers_stillness
from lv.web.templates.markup import Html, join
from lv.web.templates.notes import note
from lv.web.templates.widgets import button, places


def _marking(result: Result | str, prediction: Prediction) -> Job[Mark | str]:
    return (yield from result.mark(prediction)) if isinstance(result, Result) else result


def _point(box: Element) -> float | None:
    return read_number(text, _("Your prediction")) if (text := entered(box)) else None


class Panel(BasePanel):
    """Leads through a lesson's steps, hiding each run until the student has predicted it."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._answers = Answers(storage.load("answers"))
        self._name = str(storage.load("student") or "")
        self._pad = Sketchpad(self._sketched)
        self._entered: Step | None = None
        self._draft: Prediction | None = None
        self._why = self._focus = self._missing = ""
        self._result: Result | str | None = None
        self._mark: tuple[Prediction | None, Mark | str | None] = None, None  # and what it is of
        self._carried: object = None  # the link's lesson that was last read
        app.actions |= {
            "lesson": self._go_to_lesson,
            "lesson-step": lambda button: self._go(step=button.value),
            "guess": lambda radio: setattr(self, "_draft", int(radio.value)),
            "sketch-point": self._type_point,
            "predict": self._predict,
            "student": self._rename,
            "lesson-restore": self._restore,
            "hand-in": self._hand_in,
            "lesson-clear": self._clear,
            "forget-files": lambda _button: own_files.forget(app.library),
        }
        for key in ("answers", "student"):
            app.listeners.on(window, "storage", storage.on_change(key, self._reload))

    def _reload(self) -> None:
        """Take up what another tab has stored. Every change starts from that, so none is lost."""
        place, before = self._place(), self._answers
        self._answers = Answers(storage.load("answers"))
        self._name = str(storage.load("student") or "")
        if place and self._entered and before.get(*place) != self._answers.get(*place):
            self._leave_step()
        if (box := by_id("student")) and not box.matches(":focus"):
            box.value = self._name
        self.app.invalidate()

    def _keep(self) -> None:
        if not storage.save("answers", self._answers.stored):
            text = _("This browser will not store your answers. Hand them in before you leave.")
            self.app.say(text)

    def _take_answers(self, lesson: Lesson) -> None:
        """Add the answers that a link has brought out of a frame, and take them out of the link."""
        text, name = (self.app.page.pop(key, "") for key in ("answers", "student"))
        self._reload()
        if name and not self._name:
            self._name = name[:MAX_NAME]
            storage.save("student", self._name)
        if self._answers.take(lesson, text):
            self._leave_step()
            self.app.say(_("The answers in this link were added to yours."), problem=False)
            self._keep()

    def _take_lesson(self) -> None:
        """Read the lesson that the link carries. One of the user's own is put into the link."""
        page, library = self.app.page, self.app.library
        carried = page.get(PACKED), page.get(PLAIN)
        if any(carried) and carried != self._carried:
            self._carried, self._missing = carried, ""
            try:
                lesson = read_lesson(unpacked(page), _("This link"))
                library.passing = {lesson.id: lesson}
                page["lesson"] = lesson.id
            except LvError as error:
                self._missing = str(error)
        elif not any(carried):
            self._carried, self._missing, wanted = None, "", page.get("lesson")
            if own := (library.lessons | library.passing).get(wanted or ""):
                with suppress(LvError):
                    page[PACKED] = packed(lesson_text(own.content))
                    self._carried = page[PACKED], None
            elif wanted is not None and wanted not in library.every_lesson():
                text = _(
                    "This link is for a lesson, “{name}”, that is not here. Ask for a link that "
                    "carries it, or for its file."
                )
                self._missing = text.format(name=wanted[:40])
        if any(carried) and not self._missing:
            page.setdefault("lesson", next(iter(library.passing), ""))

    def skeleton(self) -> Html:
        return places("lesson-drift", "lesson", "hand-in")

    def opened(self) -> None:
        self._pad.listen(self.listeners)
        self.listeners.on(by_id("lesson"), "input", self._typed)

    def _typed(self, event: Any) -> None:
        if event.target.id == "why":
            self._why = event.target.value
        elif event.target.id == "guess":
            self._draft = event.target.value

    def _place(self) -> tuple[Lesson, int] | None:
        lesson = self.app.library.every_lesson().get(self.app.page.get("lesson", ""))
        number = self.app.page.get("step")
        if not lesson or self._missing:
            return None
        return lesson, next((i for i in range(len(lesson.steps)) if str(i + 1) == number), 0)

    def _go(self, **place: str) -> None:
        page = self.app.page | place | {"tool": "lessons"}
        self.app.page = {key: text for key, text in page.items() if text}
        self._focus = "step-title" if "lesson" in self.app.page else "tool-title"

    def _go_to_lesson(self, button: Element) -> None:
        self._go(
            **dict.fromkeys(LESSON_KEYS, "")
            | {"lesson": button.value, "step": button.value and "1"}
        )

    def try_out(self, lesson: Lesson, step: int) -> None:
        """Open a lesson that is being written, with no answers given."""
        self.app.library.passing = {lesson.id: lesson}
        self._forget_answers(lesson)
        self._go(lesson=lesson.id, step=str(step + 1))

    def _leave_step(self) -> None:
        session = self.session
        self._entered = self._draft = self._result = self._pad.sketch = None
        self._mark, self._why = (None, None), ""
        session.jobs.cancel("lesson", "mark")
        session.concealed = session.has_goal = session.in_lesson = False
        session.sketch = session.revealed = ()
        by_id("series").classList.remove("sketching")

    def _enter(self, step: Step, prediction: Prediction | None) -> None:
        known = self._result if step is self._entered else None
        self._leave_step()
        self._entered, self._result, session = step, known, self.session
        if not known:  # worked out while the student thinks
            session.jobs.start("lesson", attempt(step), partial(setattr, self, "_result"))
        record = hare_and_lynx()
        columns = dict(zip(step.scenario.start, (s.name for s in record.series), strict=False))
        session.loaded_data = LoadedData.of(record, step.scenario, columns) if step.data else None
        scenario, session.pins = step.scenario, ()
        with suppress(LvError):
            scenario = attempted(step, str(prediction or "")) if step.goal else scenario
        session.load(scenario.with_setting("chart", "series") if step.sketch else scenario)
        session.in_lesson, session.has_goal = True, bool(step.goal)
        session.concealed = prediction is None and not step.goal
        session.revealed = step.show if session.concealed else ()
        if isinstance(prediction, list):
            session.sketch = (lessons_html.sketch_curve(step, prediction),)
        elif prediction is None and step.sketch:
            self._draft = self._pad.sketch = [None] * SKETCH_POINTS
            self._pad.horizon = step.scenario.view.horizon
            by_id("series").classList.add("sketching")
            self._sketched()
        self.app.invalidate()

    def _sketched(self) -> None:
        if self._entered and self._pad.sketch:
            self.session.sketch = (lessons_html.sketch_curve(self._entered, self._pad.sketch),)
            self.app.invalidate()

    def _type_point(self, box: Element) -> None:
        if self._pad.sketch:
            self._pad.sketch[int(box.name)] = _point(box)
            self._sketched()

    def _prediction(self, step: Step) -> Prediction:
        draft = self._draft
        if step.goal:
            return attempt_text(step, self.session.scenario)
        if step.number:
            return read_number(entered(by_id("guess")), _("Your prediction"))
        if draft is None or (isinstance(draft, str) and not draft.strip()):
            raise LvError(
                _("Type your answer first.")
                if step.open
                else _("Choose an answer first. A guess is fine.")
            )
        if isinstance(draft, list):
            for box in find_all(by_id("lesson"), "[data-do=sketch-point]"):
                _point(box)  # one that was refused must not be left out unnoticed
            drawn = [k for k, x in enumerate(draft) if x is not None]
            if not drawn or drawn[-1] - drawn[0] < SKETCH_POINTS // 2:
                raise LvError(_("Sketch at least half of the run first."))
        return draft

    def _predict(self, _button: Element) -> None:
        place, step = self._place(), self._entered
        if not place or not step:
            return
        ask_again()
        prediction, why = self._prediction(step), self._why.strip()
        self._reload()
        if self._answers.get(*place) is not None and not step.goal:  # in another tab meanwhile
            return
        self._answers.set(*place, prediction, why)
        self._keep()
        self._enter(step, prediction)
        self._why, self._focus = why, "step-body"
        if not prefers_stillness():
            self.session.playback.play(until=step.scenario.view.horizon)

    def _rename(self, box: Element) -> None:
        self._name, box.ariaInvalid = box.value, None
        storage.save("student", self._name)

    def _forget_answers(self, lesson: Lesson) -> None:
        self._reload()
        self._answers.clear(lesson)
        storage.save("answers", self._answers.stored)
        self._leave_step()

    def _clear(self, _button: Element) -> None:
        if place := self._place():
            self._forget_answers(place[0])
            self._go(step="1")

    def _hand_in(self, button: Element) -> None:
        if not (name := " ".join(self._name.split())):
            by_id("student").ariaInvalid = "true"
            by_id("student").focus()
            raise LvError(_("Type your name first."))
        if place := self._place():
            hand_in(self.app, place[0], name, self._answers, printing=button.value == "print")

    def _drift(self) -> Html:
        """A warning, if the simulator no longer shows the run that the step's words are about."""
        step = self._entered
        if self._missing:
            return note(self._missing, "warning")
        if not step or step.scenario.same_run(self.session.scenario):
            return Html()
        back = button(_("Restore them"), "lesson-restore")
        text = (
            _("You have changed the step's values.")
            if step.goal
            else _("The simulator's values are no longer this step's.")
        )
        return note(text, "info", back)

    def _restore(self, _button: Element) -> None:
        if self._entered:
            self.session.load(self._entered.scenario)

    def follow(self) -> None:
        """Keep the simulator on the link's step, whether or not this panel is the one in front."""
        was_missing, session = self._missing, self.session
        self._take_lesson()
        place = self._place()
        if place and "answers" in self.app.page:
            self._take_answers(place[0])
        if place and place[0].steps[place[1]] is not self._entered:
            self._enter(place[0].steps[place[1]], self._answers.get(*place))
            self._why = self._answers.why(*place)
        elif not place and (self._entered or self._missing != was_missing):
            # The run that was to be predicted must not be left in view.
            hidden = (
                session.concealed
                and self._entered
                and session.scenario.same_run(self._entered.scenario)
            )
            self._leave_step()
            if hidden or self._missing:
                session.load(Scenario.of(load_model(DEFAULT_MODEL)))
            self.app.invalidate()
        prediction = self._answers.get(*place) if place else None
        if prediction is not None and self._result and prediction != self._mark[0]:
            self._mark = prediction, None
            session.jobs.start(
                "mark",
                _marking(self._result, prediction),
                lambda mark: setattr(self, "_mark", (prediction, mark)),
            )
            self.app.request_frame()

    def _step(self, lesson: Lesson, index: int) -> Html:
        step, prediction, mark = (
            lesson.steps[index],
            self._answers.get(lesson, index),
            self._mark[1],
        )
        missed = bool(step.goal) and not (isinstance(mark, Mark) and mark.right)
        done = prediction is not None and not missed
        why = self._answers.why(lesson, index) * done
        body = join(
            None if prediction is None else lessons_html.marked(step, prediction, why, mark),
            None if done else lessons_html.form(step, self._draft, self._why),
        )
        return lessons_html.step_content(lesson, index, body, done=done)

    def render(self) -> None:
        place, region = self._place(), self.region("lesson")
        done = bool(place and self._answers.count(place[0]) == len(place[0].steps))
        controls = partial(
            lessons_html.hand_in, self._name, done=done, forgetful=lvBridge.frames.forgetful
        )
        self.region("hand-in").show((bool(place), done), controls if place else Html)
        self.region("lesson-drift").fill(self._drift())
        if place:
            key = self._entered, self._answers.get(*place), self._mark
            rebuilt = region.show(key, partial(self._step, *place))
            # In the markup, what the student has typed would pass for a number that lv wrote.
            if rebuilt and isinstance(self._draft, str) and (box := by_id("guess")):
                box.value = self._draft
        else:
            library = self.app.library
            lessons, has_files = list(library.every_lesson().values()), bool(library.texts)
            region.fill(lessons_html.lesson_list(lessons, self._answers, has_files=has_files))
        if self._focus and (target := by_id(self._focus)):
            target.focus()
        self._focus = ""
