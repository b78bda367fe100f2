"""Read a lesson file. The format is described in docs/lesson-files.md."""

from collections.abc import Mapping

from lv.i18n import _
from lv.lessons.conditions import read_condition
from lv.lessons.lesson import Lesson, Step
from lv.lessons.marking import PLACEHOLDER
from lv.lessons.measures import read_measure
from lv.models.model import Model
from lv.models.tables import Table, read_toml
from lv.state.links import decode, from_settings
from lv.state.scenario import Scenario

FORMAT = 1  # the newest version of the format that this release reads
_MAX_STEPS, _MAX_MEASURES = 20, 12  # more than one class needs; each measure may cost a run


def read_lesson(text: str, place: str, own_models: Mapping[str, Model] | None = None) -> Lesson:
    """The lesson in a file's text. Its steps may use `own_models` besides the catalogue's."""
    file = read_toml(text, place, FORMAT)
    file.allow("format", "id", "title", "summary", "steps")
    tables = file.tables("steps")
    if not 1 <= len(tables) <= _MAX_STEPS:
        raise file.error("steps", _("A lesson has from 1 to {n} steps.", n=_MAX_STEPS))
    steps = tuple(_step(table, own_models or {}) for table in tables)
    return Lesson(file.identifier("id"), file.text("title"), file.text("summary", ""), steps)


def _scenario(table: Table, own_models: Mapping[str, Model]) -> Scenario:
    settings = table.check("scenario", decode, table.text("scenario"))
    scenario, problems = from_settings(settings, own_models.get(dict(settings).get("model", "")))
    if problems:
        raise table.error("scenario", problems[0])
    table.check("scenario", read_measure, "outcome", scenario)  # refuses a run that is too long
    return scenario.with_setting("whole", "1")


def _step(table: Table, own_models: Mapping[str, Model]) -> Step:
    table.allow(
        *("scenario", "data", "text", "question", "answer", "measures"),
        *("options", "number", "tolerance", "sketch", "claims"),
    )
    scenario, listed = _scenario(table, own_models), table.table("measures")
    if len(listed.content) > _MAX_MEASURES:
        raise table.error("measures", _("This is too long. The limit is {n}.", n=_MAX_MEASURES))
    measures = {
        name: listed.check(name, read_measure, listed.text(name), scenario)
        for name in listed.content
    }
    options = []
    for option in table.tables("options"):
        option.allow("label", "when")
        label, when = option.text("label"), option.text("when")
        options.append((label, option.check("when", read_condition, when, measures)))
    claims = table.texts("claims", [])
    conditions = tuple(table.check("claims", read_condition, claim, measures) for claim in claims)
    step = Step(
        scenario=scenario,
        text=table.text("text", ""),
        question=table.text("question"),
        answer=table.text("answer"),
        measures=measures,
        options=tuple(options),
        number=table.text("number", ""),
        tolerance=table.number("tolerance", Step.tolerance),
        sketch=table.text("sketch", ""),
        claims=conditions,
        data=table.flag("data"),
    )
    _check(step, table)
    return step


def _check(step: Step, table: Table) -> None:
    """Refuse a step that asks no one kind of question, or uses a name that it does not define."""
    if sum(map(bool, (step.options, step.number, step.sketch))) != 1:
        raise table.error("question", _("Give exactly one of options, number and sketch."))
    for key, names, known in (
        ("number", [step.number], step.measures),
        ("answer", PLACEHOLDER.findall(step.answer), step.measures),
        ("sketch", [step.sketch], step.scenario.start),
    ):
        for name in filter(None, names):
            if name not in known:
                problem = _("“{name}” is not known here. Use one of: {names}.")
                choices = ", ".join(known) or _("none")
                raise table.error(key, problem.format(name=name[:40], names=choices))
