"""What the experiments' panels share: a form, a job in the worker, and a result to save."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic, TypeVar

from lv.charts.builders.axes import vary_title
from lv.charts.figure import experiment_figure
from lv.charts.scene import Chart
from lv.equations.numbers import round_up
from lv.equations.printing import exact
from lv.errors import LvError
from lv.experiments.plans import Span
from lv.experiments.results import Diagram, Ensemble, OutcomeMap
from lv.i18n import _
from lv.state.scenario import Scenario
from lv.web.app import App
from lv.web.dom import Element, ask_again, entered
from lv.web.exhibit import Exhibit
from lv.web.panels.base import BasePanel
from lv.web.simulator.saving import save_figure
from lv.web.templates.controls import range_holding, slider_range
from lv.web.templates.markup import Html, h, join
from lv.web.templates.notes import note
from lv.web.templates.widgets import field, figure_buttons, menu, number_box

Result = TypeVar("Result", bound=Diagram | OutcomeMap | Ensemble)


class Experiment(BasePanel, Generic[Result]):
    """Subclasses give the form, start the job, and show the result.

    It runs as soon as it is opened, and again whenever the form or the scenario has changed.
    """

    name = title = ""
    packages = ""  # that the job needs in the worker

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.form: dict[str, str] = {}
        self.result: Result | None = None
        self.finished = False
        self.version = 0  # counts results, partial ones too
        self._asked: object = None
        self._refusal = ""
        app.actions |= {
            f"{self.name}-form": self._edit,
            f"{self.name}-run": self._run_again,
            f"{self.name}-save": self._save,
        }

    def run(self) -> None:
        """Check the form and call `start`."""
        raise NotImplementedError

    def follow(self, subject: object) -> None:
        """Run again if the form has changed, or the `subject`: all else that it rests on."""
        if (asked := (subject, dict(self.form))) != self._asked:
            self._asked, self._refusal = asked, ""
            try:
                self.run()
            except LvError as error:
                self.app.worker.cancel(self.name)
                self.result, self._refusal = None, str(error)

    def close(self) -> None:
        super().close()
        if self.name in self.app.worker.jobs:
            self.app.worker.cancel(self.name)
            self._asked = None

    def exhibit(self, charts: Mapping[str, Callable[[], Chart]], **fields: Any) -> None:
        """Put the result's charts on the stage, with a word on what is still to come."""
        working = self.name in self.app.worker.jobs
        text = self._refusal or (_("Working…") if working else "" if charts else _("Stopped."))
        version = self.version, bool(charts)
        self.session.exhibit = Exhibit(_(self.title), version, charts, text, **fields)

    def start(self, label: str, job: str, *arguments: object) -> None:
        """Send the job to the worker."""
        if self.result and self.result.scenario.system != self.session.scenario.system:
            self.result = None
        self.finished = False
        self.app.worker.start(
            self.name,
            label,
            (f"lv.experiments.{job}", self.packages),
            arguments,
            self._take,
            lambda r: self._take(r, finished=False),
        )

    def _take(self, result: Result, *, finished: bool = True) -> None:
        self.result, self.finished = result, finished
        self.version += 1

    def _run_again(self, _button: Element) -> None:
        ask_again()
        self._asked = None

    def _edit(self, control: Element) -> None:
        self.form[control.name] = entered(control, whole=control.name in {"runs", "count"})
        if control.name.endswith(".name"):
            self.choose(control.name.removesuffix(".name"), control.value)

    def _save(self, button: Element) -> None:
        if self.result:
            name = f"{self.result.scenario.model.id}-{self.name}.{button.value}"
            save_figure(self.app, name, "draw_figure", experiment_figure(self.result), button.value)

    def box(self, key: str, label: str) -> Html:
        """A number in the form."""
        return field(
            label,
            number_box(
                self.form[key], name=key, id=f"{self.name}-{key}", data_do=f"{self.name}-form"
            ),
        )

    def choose(self, axis: str, name: str) -> None:
        """Vary a quantity over as much of its slider's range as its presets suggest."""
        scenario = self.session.scenario
        quantity = next(
            q for q in (*scenario.model.species, *scenario.parameters) if q.name == name
        )
        value, presets = {**scenario.values, **scenario.start}[name], scenario.model.presets
        low, high, _step = range_holding(slider_range(quantity, value), value)
        usual = [1.3 * {**p.values, **p.start}.get(name, 0.0) for p in presets]
        if low >= 0 < (most := max(2 * value, *usual)) > 2 * low:
            high = min(high, round_up(most))
        self.form |= {f"{axis}.name": name, f"{axis}.low": exact(low), f"{axis}.high": exact(high)}

    def span_fields(self, axis: str, label: str, names: Sequence[str]) -> Html:
        """What to vary, and between which values."""
        options = [(name, vary_title(self.session.scenario, name)) for name in names]
        key = f"{axis}.name"
        chooser = menu(
            options, self.form[key], name=key, id=f"{self.name}-{key}", data_do=f"{self.name}-form"
        )
        boxes = h("div.row", self.box(f"{axis}.low", _("From")), self.box(f"{axis}.high", _("to")))
        return h("div.span", field(label, chooser), boxes, role="group", aria_label=label)

    def span(self, axis: str) -> Span:
        """One axis of the form."""
        return (
            self.form[f"{axis}.name"],
            self.form[f"{axis}.low"],
            self.form[f"{axis}.high"],
            self.form["count"],
        )

    def status(self) -> Html:
        """Says if the result is unfinished, or else offers to save it."""
        if not self.result:
            return Html()
        unfinished = not self.finished and self.name not in self.app.worker.jobs
        return join(
            note(_("This was stopped before it was finished."), "warning") if unfinished else None,
            figure_buttons(f"{self.name}-save") if self.finished else None,
        )


def apart_from(scenario: Scenario, *names: str) -> object:
    """What a sweep over some parameters or starts depends on."""
    numbers = (scenario.problem.named_values | dict(scenario.start)).items()
    fixed = [x for name, x in numbers if name not in names]
    return scenario.model, scenario.system, scenario.problem.events, scenario.threshold, fixed


def likely_names(scenario: Scenario) -> list[str]:
    """The parameters, with those that the model's presets change most often first."""
    presets = scenario.model.presets
    return sorted(
        scenario.system.parameters, key=lambda n: -len({p.values.get(n) for p in presets})
    )
