"""The panel of numbers for a worksheet: a table, peaks and troughs, and when a level is reached."""

from collections.abc import Callable
from functools import partial

from lv.analysis import worksheet
from lv.analysis.worksheet import MAX_TURNS, Arrival, Turn
from lv.charts.builders.limits import species_title
from lv.equations.names import pretty
from lv.equations.numbers import read_number, short
from lv.equations.printing import exact
from lv.equations.system import State
from lv.errors import LvError
from lv.i18n import _
from lv.jobs import Job, T
from lv.state.scenario import Scenario
from lv.web.app import App
from lv.web.dom import Element, by_id, entered, put
from lv.web.files import download
from lv.web.panels.base import BasePanel
from lv.web.simulator.sharing import copy
from lv.web.templates.markup import Html, h, join
from lv.web.templates.notes import note
from lv.web.templates.readouts import population, run_table
from lv.web.templates.widgets import button, disclosure, field, menu, number_box, places, table


def _turns(scenario: Scenario, turns: list[Turn]) -> Html:
    crowded = [
        i for i in range(scenario.system.size) if sum(t.species == i for t in turns) > MAX_TURNS
    ]
    # Past the last turn that is known of one species, the list would seem to leave its own out.
    last = min((max(t.time for t in turns if t.species == i) for i in crowded), default=1e300)
    rows = [
        [
            short(t.time, 5),
            species_title(scenario, t.species),
            _("peak") if t.peak else _("trough"),
            population(t.value),
        ]
        for t in turns
        if t.time <= last
    ]
    if not rows:
        return h("p", _("There is no peak or trough in this time."))
    listed = table(["t", _("Species"), _("Kind"), _("Value")], rows, _("Peaks and troughs"))
    return join(listed, h("p.hint", _("Later ones are not listed.")) if crowded else None)


def _arrival(name: str, level: float, arrival: Arrival) -> Html:
    text = _("{name} does not reach {level} by t = {t}.")
    if arrival.near:
        text = _("{name} comes very close to {level} by t = {t}, but is not seen to pass it.")
    elif arrival.time is not None:
        text = _("{name} first reaches {level} at t = {t}.")
    time = short(arrival.end if arrival.time is None else arrival.time, 5)
    return note(text.format(name=pretty(name), level=short(level, 10), t=time), "verdict")


class Panel(BasePanel):
    """Works its numbers out afresh whenever the run or the form changes."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._typed: dict[str, str] = {}  # what the user has put in place of the usual values
        self._asked: dict[str, object] = {}
        self._rows: list[State] = []
        app.actions |= {
            "numbers-form": lambda box: self._typed.update({box.name: entered(box).strip()}),
            "numbers-copy": lambda _button: copy(app, self._text("\t")),
            "numbers-save": self._save,
        }

    def _box(self, label: str, name: str) -> Html:
        return field(label, number_box(name=name, id=f"numbers-{name}", data_do="numbers-form"))

    def skeleton(self) -> Html:
        self._asked = {}
        buttons = (
            button(_("Copy the table"), "numbers-copy"),
            button(_("Save as CSV"), "numbers-save"),
        )
        return join(
            h("div.row", self._box(_("Up to t ="), "until"), self._box(_("every"), "every")),
            places("numbers-problem"),
            h("div.row", h("span", id="numbers-which"), self._box(_("first reaches"), "level")),
            h("div.stack", id="numbers-arrival", role="status"),
            disclosure(_("Peaks and troughs"), places("numbers-turns")),
            h("div.row", buttons),
            places("numbers-table"),
        )

    def close(self) -> None:
        super().close()
        self.session.jobs.cancel("numbers-table", "numbers-turns", "numbers-arrival")

    def _text(self, between: str) -> str:
        """The table for a spreadsheet. Names start with a letter, so no cell can be a formula."""
        cells = [("t", *self.session.scenario.system.species)]
        cells += [tuple(f"{x:.10g}" for x in row) for row in self._rows]
        return "".join(between.join(row) + "\n" for row in cells)

    def _save(self, _button: Element) -> None:
        download(self.app, f"{self.session.scenario.model.id}-table.csv", self._text(","))

    def _ask(
        self, name: str, key: object, job: Callable[[], Job[T]], show: Callable[[T], Html]
    ) -> None:
        def finished(result: T) -> None:
            by_id(name).ariaBusy = "false"
            self.region(name).fill(show(result))

        if self._asked.get(name) != key:
            self._asked[name], by_id(name).ariaBusy = key, "true"
            self.session.jobs.start(name, job(), finished)

    def _table(self, until: float, every: float, rows: list[State]) -> Html:
        scenario, self._rows = self.session.scenario, rows
        stopped = _("The run could not be followed any further.")
        return join(
            note(_("These numbers are for the run without chance."))
            if scenario.chance.kind != "off"
            else None,
            run_table(scenario, rows),
            note(stopped, "warning") if rows[-1][0] + every <= until * (1 + 1e-12) else None,
        )

    def _field(self, name: str, usual: str) -> str:
        text, box = self._typed.get(name) or usual, by_id(f"numbers-{name}")
        if not box.matches(":focus, [data-question]"):
            put(box, text)
        return text

    def render(self) -> None:
        scenario, problem = self.session.scenario, Html()
        names = scenario.system.species
        name = self._typed["species"] if self._typed.get("species") in names else names[0]
        options = [(n, species_title(scenario, i)) for i, n in enumerate(names)]
        chooser = partial(
            menu, options, name, name="species", data_do="numbers-form", aria_label=_("Species")
        )
        self.region("numbers-which").show(options, chooser)
        try:
            self._work_out(scenario, name)
        except LvError as error:
            problem = note(str(error), "warning")
        self.region("numbers-problem").fill(problem)

    def _work_out(self, scenario: Scenario, name: str) -> None:
        horizon = min(scenario.view.horizon, worksheet.MAX_STEPS * scenario.dt)
        end = self._field(
            "until", exact(max(round(horizon), 1) if scenario.system.discrete else horizon)
        )
        usual = worksheet.usual_interval(scenario, abs(read_number(end, _("The end time"))))
        until, every = worksheet.read_span(scenario, end, self._field("every", exact(usual)))
        run = scenario.problem, scenario.method, scenario.dt, until
        rows = partial(worksheet.table, scenario, until, every)
        self._ask(
            "numbers-table", (run, every, scenario.chance), rows, partial(self._table, until, every)
        )
        self._ask(
            "numbers-turns",
            run,
            partial(worksheet.turns, scenario, until),
            partial(_turns, scenario),
        )
        if text := self._field("level", ""):
            level, i = read_number(text, _("The level")), scenario.system.species.index(name)
            job = partial(worksheet.first_reach, scenario, i, level, until)
            self._ask("numbers-arrival", (run, i, level), job, partial(_arrival, name, level))
        else:
            self._asked.pop("numbers-arrival", None)
            self.region("numbers-arrival").fill(Html())
