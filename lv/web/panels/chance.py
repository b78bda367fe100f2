"""The panel for chance: one noisy run, and ensembles."""

import random

from lv.charts.builders.ensemble import (
    band_chart,
    ensemble_table,
    ensemble_warnings,
    extinction_chart,
)
from lv.equations.mathml import markup
from lv.equations.printing import exact
from lv.equations.reactions import Reaction, reactions
from lv.experiments.plans import plan_ensemble
from lv.experiments.results import Ensemble
from lv.i18n import _
from lv.state.chance import KINDS
from lv.state.scenario import Scenario
from lv.web.app import App
from lv.web.panels.experiment import Experiment
from lv.web.templates.markup import Html, h, join
from lv.web.templates.notes import note
from lv.web.templates.widgets import button, field, figure, number_box, section, segments, table

_NEW_SEEDS = 100_000


def _effect(scenario: Scenario, reaction: Reaction) -> str:
    changes = ((reaction.loses, "−1"), (reaction.gains, "+1"))
    return ", ".join(
        f"{scenario.model.species[i].title} {sign}" for i, sign in changes if i is not None
    )


def _setting(label: str, key: str) -> Html:
    return field(label, number_box(data_setting=key, id=f"box-{key}"))


def _settings(scenario: Scenario) -> Html:
    kind = scenario.chance.kind
    if kind == "off":
        return h(
            "p", _("Choose a kind of chance. Play then shows one noisy run over the smooth one.")
        )
    seed = h("div.row", _setting(_("Seed"), "seed"), button(_("New seed"), "new-seed"))
    if kind == "noise":
        text = _(
            "Good and bad times shake each population in proportion to its size: dx = f dt + σ x "
            "dW."
        )
        if scenario.model.signed:
            text = _("Each variable gets random kicks: dx = f dt + σ dW.")
        boxes = (
            _setting(_("Strength σ"), "sigma"),
            None if scenario.model.signed else _setting(_("Extinct below"), "threshold"),
        )
        return join(h("p", text), h("div.row", boxes), seed)
    species = scenario.system.species
    rows = [
        [_effect(scenario, r), h("math", Html(markup(r.rate, species)), displaystyle="true")]
        for r in reactions(scenario.system)
    ]
    return join(
        h(
            "p",
            _(
                "Each term of the equations becomes an event that happens to single individuals, "
                "at random."
            ),
        ),
        table([_("Event"), _("Rate")], rows, _("Events")),
        h("div.row", _setting(_("Individuals per unit"), "size")),
        seed,
    )


class Panel(Experiment[Ensemble]):
    """The kind of chance is part of the scenario, so it travels in the link."""

    name = "chance"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.form |= {"runs": "200", "until": exact(app.session.scenario.view.horizon)}
        app.actions["new-seed"] = lambda _button: app.session.change(
            "seed", str(random.randrange(_NEW_SEEDS))
        )

    def skeleton(self) -> Html:
        kinds = segments(
            _("Chance"),
            "chance",
            [(k, _(label)) for k, label in KINDS.items()],
            data_setting="chance",
        )
        return join(
            kinds,
            (
                h("div.stack", id=f"chance-{part}")
                for part in ("settings", "form", "result", "status")
            ),
        )

    def run(self) -> None:
        scenario = self.session.scenario
        runs, until = plan_ensemble(scenario, self.form["runs"], self.form["until"])
        self.start(_("{n} runs", n=runs), "ensemble.run_ensemble", scenario, runs, until)

    def _form(self) -> Html:
        boxes = self.box("runs", _("Runs")), self.box("until", _("Until t"))
        return section(
            _("Many runs"), h("div.row", boxes, button(_("Run them"), "chance-run", kind="primary"))
        )

    def _content(self, ensemble: Ensemble) -> Html:
        species = ensemble.scenario.model.species
        return join(
            table(*ensemble_table(ensemble), _("{n} runs", n=ensemble.runs)),
            (note(text, "warning") for text in ensemble_warnings(ensemble)),
            (figure(f"band-{i}", s.title, "medium") for i, s in enumerate(species)),
            None
            if ensemble.scenario.model.signed
            else figure("extinction", _("Time to extinction"), "medium"),
        )

    def render(self) -> None:
        scenario, ensemble = self.session.scenario, self.result
        off = scenario.chance.kind == "off"
        self.region("chance-settings").show(
            (scenario.system, scenario.chance.kind), lambda: _settings(scenario)
        )
        self.region("chance-form").show(off, Html if off else self._form)
        if not ensemble:
            return
        if self.region("chance-result").show(self.version, lambda: self._content(ensemble)):
            for i in range(ensemble.scenario.system.size):
                self.figures.show(f"band-{i}", band_chart(ensemble, i))
            self.figures.show("extinction", extinction_chart(ensemble))
        self.region("chance-status").fill(self.status(scenario))
