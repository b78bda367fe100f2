"""The panel for chance: one stochastic run, and ensembles."""

import random
from collections.abc import Callable
from functools import partial

from lv.charts.builders.ensemble import (
    band_chart,
    count_runs,
    ensemble_table,
    ensemble_warnings,
    extinction_chart,
)
from lv.charts.builders.limits import species_title
from lv.charts.scene import Chart
from lv.dynamics.flows import flows_of
from lv.dynamics.generations import Generations
from lv.equations.flows import Flow
from lv.equations.mathml import markup
from lv.experiments.results import Ensemble
from lv.i18n import N_, _
from lv.page.experiments import plan_runs, with_chance
from lv.solvers.chance import KINDS, NEW_SEEDS
from lv.state.scenario import Scenario
from lv.web.app import App
from lv.web.panels.experiment import Experiment, Plan
from lv.web.templates.controls import seed_box
from lv.web.templates.markup import Html, h, join
from lv.web.templates.notes import note
from lv.web.templates.widgets import (
    button,
    places,
    section,
    segments,
    setting_box,
    table,
)
from lv.web.worker import NUMPY


def _effect(scenario: Scenario, flow: Flow) -> str:
    titles = {species.name: species.title for species in scenario.model.species}
    return ", ".join(f"{titles[x]} {n:+}".replace("-", "−") for x, n in flow.changes.items())


def _settings(scenario: Scenario) -> Html:
    kind = scenario.chance.kind
    if kind == "off":
        text = _("Choose a kind of chance. Play then shows one noisy run over the smooth one.")
        return h("p", text)
    seed = h("div.row", seed_box(), button(_("New seed"), "new-seed"))
    if kind == "noise":
        text = _(
            "Good and bad times shake each population in proportion to its size (environmental "
            "noise: dx = f dt + σ x dW)."
        )
        if scenario.model.signed:
            text = _("Each variable gets random kicks: dx = f dt + σ dW.")
        if isinstance(scenario.system, Generations):
            text = _("Good and bad times multiply each generation by a random factor, of mean 1.")
            if scenario.model.signed:
                text = _("Each generation gets a random kick, of standard deviation σ.")
        threshold = None if scenario.model.signed else setting_box(_("Extinct below"), "threshold")
        return join(
            h("p", text), h("div.row", setting_box(_("Strength σ"), "sigma"), threshold), seed
        )
    system, size = scenario.system, h("div.row", setting_box(_("Individuals per unit"), "size"))
    if isinstance(system, Generations):
        text = _(
            "Each generation is a random whole number (Poisson), whose mean the equations give."
        )
        return join(h("p", text), size, seed)
    rates = ((flow, flow.rate) for flow in flows_of(system))
    rows = [
        [_effect(scenario, r), h("math", Html(markup(rate, system.species)), displaystyle="true")]
        for r, rate in rates
    ]
    text = _(
        "Each term of the equations becomes an event that happens to single individuals, at random."
    )
    return join(h("p", text), table([_("Event"), _("Rate")], rows, _("Events")), size, seed)


def _content(ensemble: Ensemble | None) -> Html:
    if not ensemble:
        return Html()
    return join(
        table(*ensemble_table(ensemble), count_runs(ensemble.runs)),
        (note(text, "warning") for text in ensemble_warnings(ensemble)),
    )


class Panel(Experiment[Ensemble]):
    """Sets the kind of chance, which travels in the link, and runs ensembles."""

    name, title, packages = "chance", N_("Many runs"), NUMPY

    def __init__(self, app: App) -> None:
        super().__init__(app)
        app.actions["new-seed"] = lambda _button: app.session.change(
            "seed", str(random.randrange(NEW_SEEDS))
        )

    def skeleton(self) -> Html:
        kinds = [(kind, _(label)) for kind, label in KINDS.items()]
        return join(
            segments(_("Chance"), "chance", kinds, data_setting="chance"),
            places("chance-settings", "chance-form", "chance-result", "chance-status"),
        )

    def plan(self) -> Plan:
        scenario, runs, until = plan_runs(self.state)
        inputs = scenario.problem, scenario.model, scenario.chance, runs, until
        return Plan(inputs, count_runs(runs), "ensemble.run_ensemble", (scenario, runs, until))

    def _form(self) -> Html:
        boxes = self.box("runs", _("Runs")), self.box("until", _("Until t"))
        run = button(_("Run them"), "chance-run")
        kind = _(KINDS[with_chance(self.state.scenario).chance.kind])
        return section(f"{_('Many runs')}: {kind}", h("div.row", boxes, run))

    def render(self) -> None:
        scenario, result = self.state.scenario, self.result()
        key = scenario.system, scenario.chance.kind
        self.region("chance-settings").show(key, lambda: _settings(scenario))
        self.region("chance-form").show((scenario.model, key), self._form)
        ensemble, charts = result.value, dict[str, Callable[[], Chart]]()
        self.region("chance-result").show(result.version, partial(_content, ensemble))
        if ensemble:
            for i in range(scenario.system.size):
                charts[species_title(scenario, i)] = partial(band_chart, ensemble, i)
            if not scenario.model.signed:
                charts[_("Time to extinction")] = partial(extinction_chart, ensemble)
        self.show(result, charts)
