"""The lesson editor's content. Each box is named for the part of the draft that it holds."""

from collections.abc import Iterable, Mapping

from lv.charts.builders.limits import species_title
from lv.equations.names import pretty
from lv.equations.printing import exact
from lv.i18n import _
from lv.lessons.drafts import KINDS, RELATIONS, Content, Draft, goal_of, kind_of
from lv.lessons.goals import freedoms
from lv.lessons.lesson import EVENTS, Lesson, Step
from lv.models.tables import MAX_TEXT
from lv.state.scenario import Scenario
from lv.web.templates.markup import Html, h, join
from lv.web.templates.widgets import ERASED, button, field, menu, number_box, switch, text_field

_MOST_OPTIONS = 8
_LISTED_LENGTH = 60  # characters of a question, in the list of steps


def _line(label: str, name: str, **attributes: object) -> Html:
    return h(
        "input",
        type="text",
        data_words=True,
        name=name,
        id=f"write-{name}",
        aria_label=label,
        maxlength=MAX_TEXT,
        **attributes,
    )


def _prose(label: str, name: str) -> Html:
    return text_field(label, f"write-{name}", name=name, maxlength=MAX_TEXT, data_words=True)


def _number(name: str, **attributes: object) -> Html:
    return number_box("", name=name, id=f"write-{name}", data_do="write-set", **attributes)


def numbers(step: Content, scenario: Scenario) -> dict[str, str]:
    """The text for each box that holds a number, by its name."""
    share = f"{100 * step.get('tolerance', Step.tolerance):.12g}"
    return {
        "horizon": exact(scenario.view.horizon),
        "tolerance": share,
        "level": goal_of(step).level,
    }


def _chooser(label: str, name: str, options: Iterable[tuple[str, str]], chosen: str) -> Html:
    return field(label, menu(options, chosen, name=name, id=f"write-{name}", data_do="write-set"))


def heading(lessons: Iterable[Lesson]) -> Html:
    """The title, and the menu of lessons to start from."""
    starts = [
        ("", _("Start from…")),
        (".", _("A blank lesson")),
        *((each.id, _(each.title)) for each in lessons),
    ]
    return join(
        h(
            "label.field.wide",
            h("span", _("Title")),
            _line(_("Title"), "title"),
        ),
        menu(starts, data_do="write-from", aria_label=_("Start from…"), id="write-from"),
    )


def step_list(draft: Draft, chosen: int) -> Html:
    """The steps, each with buttons that move and remove it."""
    rows = []
    for k, step in enumerate(draft.steps):
        question, number = step.get("question") or _("(no question yet)"), k + 1
        label = f"{number}. {question[:_LISTED_LENGTH]}" + "…" * (len(question) > _LISTED_LENGTH)
        tools = (
            ("↑", "write-up", _("Move step {n} up", n=number), not k),
            ("↓", "write-down", _("Move step {n} down", n=number), number == len(draft.steps)),
            ("×", "write-remove", _("Remove step {n}", n=number), False),
        )
        buttons = (
            button(sign, action, k, "icon", aria_label=name, disabled=off, id=f"{action}-{k}")
            for sign, action, name, off in tools
        )
        rows.append(
            h(
                "li",
                button(
                    label,
                    "write-choose",
                    k,
                    "link",
                    aria_current=k == chosen and "step",
                    id=f"write-step-{k}",
                ),
                buttons,
            )
        )
    hint = _("Set up the simulator as the student should find it, and then add a step.")
    add = button(_("Add a step"), "write-add", kind="" if rows else "primary", id="write-add")
    return join(h("ol.steps", rows) if rows else h("p", hint), h("div.row", add))


def _options(step: Content) -> Html:
    rows = []
    for k in range(len(step["options"])):
        tick = h(
            "input",
            type="radio",
            name="right",
            value=k,
            data_do="write-set",
            id=f"write-right-{k}",
            aria_label=_("Answer {n} is right", n=k + 1),
        )
        label = _line(
            _("Answer {n}", n=k + 1),
            f"label-{k}",
            placeholder=_("Answer {n}", n=k + 1),
        )
        remove = button(
            "×",
            "write-drop-option",
            k,
            "icon",
            aria_label=_("Remove answer {n}", n=k + 1),
            disabled=len(step["options"]) < 3,
        )
        why = _line(
            _("If they choose answer {n}, say", n=k + 1),
            f"why-{k}",
            placeholder=_("If they choose it, say… (optional)"),
        )
        rows.append(h("div.option", tick, label, remove, why))
    more = button(
        _("Add an answer"),
        "write-add-option",
        id="write-add-option",
        disabled=len(rows) >= _MOST_OPTIONS,
    )
    return join(
        h("p.hint", _("Type the answers, and tick the right one.")), rows, h("div.row", more)
    )


def _goal(step: Content, scenario: Scenario, species: list[tuple[str, str]]) -> Html:
    goal, free = goal_of(step), step.get("free", freedoms(scenario))
    level = _number("level", aria_label=_("The level"))
    relations = [(key, _(label)) for key, label in RELATIONS.items()]
    relation = menu(
        relations,
        goal.relation,
        name="relation",
        id="write-relation",
        data_do="write-set",
        aria_label=_("The goal"),
    )
    names = {
        n: f"{pretty(n)}(0)" if n in scenario.start else pretty(n)
        for n in (*scenario.system.parameters, *scenario.start)
    }
    switches = (
        switch(
            label,
            name="free",
            value=n,
            data_do="write-set",
            checked=n in free,
            id=f"write-free-{n}",
        )
        for n, label in ({EVENTS: _("interventions")} | names).items()
    )
    return join(
        _chooser(_("For"), "species", [("", _("Every species")), *species], goal.species),
        h("div.row", relation, level),
        h(
            "div.row",
            _("Students may change"),
            switches,
            role="group",
            aria_label=_("Students may change"),
        ),
    )


def step_form(step: Content, scenario: Scenario, measures: Mapping[str, str]) -> Html:
    """One step's boxes, still empty. `measures` labels the numbers that its run has."""
    kind, species = (
        kind_of(step),
        [(n, species_title(scenario, i)) for i, n in enumerate(scenario.start)],
    )
    detail = Html()
    if kind == "options":
        detail = _options(step)
    elif kind == "number":
        chosen = step.get("measures", {}).get(step["number"], "")
        detail = join(
            _chooser(_("Ask for"), "number", ({chosen: chosen} | dict(measures)).items(), chosen),
            field(_("Close if within, in %"), _number("tolerance")),
        )
    elif kind == "sketch":
        detail = _chooser(_("They sketch"), "sketch", species, step["sketch"])
    elif kind == "goal":
        detail = _goal(step, scenario, species)
    return join(
        _prose(_("Text"), "text"),
        _prose(_("Question"), "question"),
        h(
            "div.row",
            _chooser(_("Kind"), "kind", [(key, _(label)) for key, label in KINDS.items()], kind),
            field(_("Until t"), _number("horizon")),
        ),
        detail,
        _prose(_("Explanation, shown afterwards"), "answer"),
    )


def finish_buttons() -> Html:
    """What can be done with the whole lesson."""
    buttons = h(
        "div.row.onward",
        button(_("Try it as a student"), "write-try"),
        button(_("Get the link"), "write-link", kind="primary"),
        button(_("Save the file"), "write-save"),
    )
    return join(h("p.hint", _(ERASED)), buttons)
