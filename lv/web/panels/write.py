"""The lesson editor."""

import copy
from contextlib import suppress
from functools import partial
from typing import Any

from js import window

from lv.equations.numbers import read_in_range, short
from lv.errors import LvError
from lv.i18n import _
from lv.jobs import Job
from lv.lessons.drafts import Content, Draft, goal_of
from lv.lessons.goals import freedoms, judge
from lv.lessons.lesson import EVENTS, Lesson
from lv.lessons.marking import Result, attempt
from lv.lessons.measures import measure_some, numeric_measures
from lv.lessons.packing import PACKED, lesson_text, packed
from lv.state.scenario import Scenario
from lv.web import storage
from lv.web.app import App
from lv.web.dom import Element, ask_again, by_id, entered
from lv.web.files import download
from lv.web.panels import write_html
from lv.web.panels.base import BasePanel
from lv.web.simulator.sharing import show_link
from lv.web.templates.markup import Html, join
from lv.web.templates.notes import note
from lv.web.templates.widgets import button, places
from lv.web.way_out import page_address

_PROSE = {"text", "question", "answer"}


def _available(scenario: Scenario) -> Job[dict[str, str]]:
    """The labels of the numbers that a scenario's run has, by their measures."""
    measures = numeric_measures(scenario)
    return {text: measures[text].label for text in (yield from measure_some(measures))}


def _checking(draft: Draft, index: int) -> Job[tuple[Html, int]]:
    """What lv makes of a step, and which of its options is right."""
    try:
        step = draft.step(index)
    except LvError as error:
        return note(str(error)), -1
    result = yield from attempt(step)
    if not isinstance(result, Result):
        return note(result, "warning"), -1
    text = _("This step is ready.")
    if step.number:
        text = _(
            "This step is ready. The answer is {value}.",
            value=short(float(result.values[step.number])),
        )
    elif step.goal and (yield from judge(step, "")).met:
        return note(_("The run meets this goal already. Make the goal harder."), "warning"), -1
    return note(text, "verdict"), result.right_option


class Panel(BasePanel):
    """Edits a draft, which is stored as it is typed. Its steps come from the simulator."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._draft = Draft(storage.load("draft"))
        self._before: Content | None = None  # the draft, before the last change that lost something
        self._index, self._shape, self._right = 0, 0, -1  # `_shape` counts changes to the form
        self._scenario: tuple[str, Scenario | None] = "", None  # of the chosen step, by its text
        self._measures: dict[str, str] = {}
        self._checked: object = None
        self._verdict, self._focus = Html(), ""
        changes = {
            "add": self._add,
            "choose": lambda it: self._choose(int(it.value)),
            "up": lambda it: self._move(int(it.value), -1),
            "down": lambda it: self._move(int(it.value), 1),
            "remove": self._remove,
            "from": self._start_from,
            "undo": lambda _it: self._replace(Draft(self._before)),
            "set": self._set,
            "add-option": lambda _it: self._step["options"].append({"label": ""}),
            "drop-option": lambda it: self._step["options"].pop(int(it.value)),
            "take": lambda _it: self._draft.set_scenario(self._step, self.session.scenario),
        }
        app.actions |= {
            f"write-{name}": partial(self._change, act) for name, act in changes.items()
        }
        app.actions |= {
            "write-try": lambda _it: app.open_panel("lessons").try_out(
                self._finished(), self._index
            ),
            "write-link": self._link,
            "write-save": self._save,
        }
        app.listeners.on(window, "storage", storage.on_change("draft", self._reload))

    def _reload(self) -> None:
        """Take up what another tab has written, which the next change here would else overwrite."""
        if stored := storage.load("draft"):
            self._draft, self._shape = Draft(stored), self._shape + 1
            self._index = max(min(self._index, len(self._draft.steps) - 1), 0)
            self.app.invalidate()

    @property
    def _step(self) -> Content:
        return self._draft.steps[self._index]

    def skeleton(self) -> Html:
        regions = places(
            "write-head", "write-undo", "write-steps", "write-drift", "write-form", "write-check"
        )
        return join(regions, write_html.finish_buttons())

    def opened(self) -> None:
        self.listeners.on(by_id("tool-body"), "input", self._typed)

    def _keep(self) -> None:
        if not storage.save("draft", self._draft.content):
            self.app.say(
                _("This browser will not store the draft. Save its file before you leave.")
            )

    def _typed(self, event: Any) -> None:
        (key, _dash, place), text = str(event.target.name).partition("-"), event.target.value
        if key == "title":
            self._draft.content[key] = text
        elif key in _PROSE or key in {"label", "why"}:
            (self._step["options"][int(place)] if place else self._step)[key] = text
        else:
            return
        self._keep()
        self.app.invalidate()

    def _change(self, act: Any, control: Element) -> None:
        # Rebuilding the form after a box has lost the focus would swallow the click that took it.
        self._shape += control.type != "text"
        act(control)
        self._keep()

    def _choose(self, index: int) -> None:
        self._index, self._right = max(min(index, len(self._draft.steps) - 1), 0), -1
        if self._draft.steps:
            self.session.load(self._draft.scenario(self._index))

    def _add(self, _button: Element) -> None:
        self._draft.add(self.session.scenario)
        self._index, self._right, self._focus = len(self._draft.steps) - 1, -1, "write-text"

    def _move(self, index: int, by: int) -> None:
        self._draft.move(index, index + by)
        self._choose(index + by)
        self._focus = f"write-step-{self._index}"

    def _remove(self, button: Element) -> None:
        self._before = copy.deepcopy(self._draft.content)
        del self._draft.steps[int(button.value)]
        self._choose(self._index - (int(button.value) < self._index))
        self._focus = "write-add"

    def _replace(self, draft: Draft) -> None:
        self._before, self._draft = self._draft.content if self._draft.steps else None, draft
        self._choose(0)

    def _start_from(self, chooser: Element) -> None:
        lesson = self.app.library.every_lesson().get(chooser.value)
        self._replace(Draft.of(lesson) if lesson else Draft())

    def _set(self, control: Element) -> None:
        draft, step, key, text = self._draft, self._step, control.name, entered(control)
        scenario = draft.scenario(self._index)
        if key == "kind":
            self._before = (
                copy.deepcopy(draft.content)
                if any(o.get("label") for o in step.get("options", ()))
                else self._before
            )
            draft.set_kind(step, text, scenario)
        elif key == "horizon":
            draft.set_scenario(step, scenario.with_setting(key, text))
            self.session.change(key, text)
        elif key == "right":
            draft.tick(step, int(text))
        elif key == "number":
            draft.set_number(step, text)
        elif key == "tolerance":
            step[key] = read_in_range(text, _("The tolerance"), 0, 100) / 100
        elif key == "sketch":
            step[key] = text
        elif key == "free":
            free = {*step.get(key, (*scenario.system.parameters, *scenario.start, EVENTS))} ^ {text}
            step[key] = [name for name in freedoms(scenario) if name in free]
        else:
            draft.set_goal(step, goal_of(step)._replace(**{key: text}), scenario)

    def _finished(self) -> Lesson:
        ask_again()
        return self._draft.lesson()

    def _link(self, _button: Element) -> None:
        lesson = self._finished()
        link = page_address({"lesson": lesson.id, PACKED: packed(lesson_text(lesson.content))})
        self.app.library.passing = {lesson.id: lesson}
        show_link(self.app, link)

    def _save(self, _button: Element) -> None:
        lesson = self._finished()
        download(self.app, f"{lesson.id}.toml", lesson_text(lesson.content))

    def _follow_step(self) -> Scenario | None:
        """The chosen step's scenario, with jobs started for whatever about it is new."""
        if not self._draft.steps:
            return None
        jobs, text = self.session.jobs, self._step.get("scenario", "")
        if (text, True) != (self._scenario[0], bool(self._scenario[1])):
            self._scenario, self._measures = (text, None), {}
            with suppress(LvError):
                self._scenario = text, (scenario := self._draft.scenario(self._index))
                jobs.start("measures", _available(scenario), partial(setattr, self, "_measures"))
        if (state := repr(self._step)) != self._checked:
            self._checked = state
            jobs.start(
                "check",
                _checking(Draft(copy.deepcopy(self._draft.content)), self._index),
                self._judged,
            )
        return self._scenario[1]

    def _judged(self, verdict: tuple[Html, int]) -> None:
        self._verdict, self._right = verdict

    def _drift(self, scenario: Scenario | None) -> Html:
        if not self._draft.steps or (scenario and scenario.same_run(self.session.scenario)):
            return Html()
        take, show = (
            button(_("Use the simulator's"), "write-take"),
            button(_("Show the step's"), "write-choose", self._index),
        )
        return note(
            _("The simulator and step {n} have different values.", n=self._index + 1),
            "info",
            take,
            show,
        )

    def render(self) -> None:
        draft, scenario = self._draft, self._follow_step()
        lessons = self.app.library.every_lesson().values()
        self.region("write-head").show(draft, partial(write_html.heading, draft, lessons))
        undo = button(_("Bring back the draft as it was"), "write-undo", kind="link")
        self.region("write-undo").fill(undo if self._before else Html())
        self.region("write-steps").fill(write_html.step_list(draft, self._index))
        self.region("write-drift").fill(self._drift(scenario))
        self.region("write-check").fill(self._verdict if draft.steps else Html())
        options = self._step.get("options", ()) if scenario else ()
        right = next(
            (k for k, option in enumerate(options) if option.get("right")),
            self._right if any(o.get("when") for o in options) else -1,
        )
        key = (
            self._shape,
            bool(scenario),
            right,
            self._measures if scenario and self._step.get("number") else None,
        )
        self.region("write-form").show(
            key,
            partial(write_html.step_form, self._step, scenario, self._measures, right)
            if scenario
            else Html,
        )
        if self._focus:
            by_id(self._focus).focus()
        self._focus = ""
