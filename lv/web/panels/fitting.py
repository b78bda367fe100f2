"""The half of the data panel that scores and fits."""

from dataclasses import replace
from typing import Any

from lv.charts.builders.fit import residual_chart, residuals_csv
from lv.data.candidates import candidate_models
from lv.data.dataset import Observations
from lv.data.score import score, spanning_data
from lv.equations.numbers import short
from lv.errors import LvError
from lv.experiments.fit_results import Fit, FitOptions
from lv.i18n import _
from lv.state.scenario import Scenario
from lv.web.dom import Element, by_id
from lv.web.files import download
from lv.web.loaded_data import LoadedData
from lv.web.panels import data_html as views
from lv.web.panels.base import BasePanel
from lv.web.simulator.saving import save_figure
from lv.web.templates.markup import Html
from lv.web.worker import NUMPY


def _rounded(fit: Fit) -> Scenario:
    """The fit with few enough digits to be read in the number boxes."""
    scenario = fit.scenario.with_setting("threshold", "0")  # which the fit ignored
    for name in fit.free:
        key, values = (
            ("start", scenario.start) if name in scenario.start else ("set", scenario.values)
        )
        scenario = scenario.with_setting(f"{key}.{name}", f"{values[name]:.5g}")
    return scenario


class Fitting:
    """Keeps the fits to the present observations."""

    def __init__(self, panel: BasePanel) -> None:
        self._panel, self._app, self._session = panel, panel.app, panel.session
        self._options = FitOptions()
        self._fit: Fit | None = None
        self._fits: list[Fit] = []  # best first
        self._made_for: object = None
        self._scored: object = None
        self._app.actions |= {
            "fit-loss": lambda radio: self._choose(loss=radio.value),
            "fit-start": lambda switch: self._choose(fix_start=switch.checked),
            "fit-fixed": lambda switch: self._choose(fixed=self._options.fixed ^ {switch.value}),
            "fit-run": self._run,
            "fit-all": self._run_all,
            "fit-use": self._use,
            "fit-figure": self._save_figure,
            "fit-csv": self._save_csv,
        }

    def _choose(self, **changes: Any) -> None:
        self._options = replace(self._options, **changes)
        self._forget_stale()

    def _forget_stale(self) -> None:
        """Fits to other values, or under another loss, cannot stand beside these."""
        key = self._session.observations, self._options.loss
        if key != self._made_for:
            self._made_for, self._fit, self._fits = key, None, []
            self._app.worker.cancel("fit")
            self._app.worker.cancel("models")

    def _run(self, _button: Element) -> None:
        scenario = self._session.scenario
        options = replace(
            self._options, fixed=self._options.fixed & set(scenario.system.parameters)
        )
        arguments = scenario, self._session.observations, options
        self._app.worker.start(
            "fit",
            _("Fitting"),
            ("lv.experiments.fitting.fit", NUMPY),
            arguments,
            self._take,
            self._take,
        )

    def _run_all(self, _button: Element) -> None:
        arguments = (
            candidate_models(self._session.scenario),
            self._session.observations,
            self._options.loss,
        )
        self._app.worker.start(
            "models",
            _("Comparing models"),
            ("lv.experiments.data_jobs.fit_models", NUMPY),
            arguments,
            self._rank,
            self._rank,
        )

    def _take(self, fit: Fit) -> None:
        self._fit = fit
        self._rank([fit])

    def _rank(self, fits: list[Fit]) -> None:
        latest = {(fit.scenario.system, fit.free): fit for fit in (*self._fits, *fits)}
        self._fits = sorted(latest.values(), key=lambda fit: fit.aic)

    def _use(self, button: Element) -> None:
        index = int(button.value)
        self._fit = fit = self._fit if index < 0 else self._fits[index]
        if fit:
            session, pairs = (
                self._session,
                zip(fit.scenario.start, fit.observations.series, strict=True),
            )
            columns = {name: series.name if series else "" for name, series in pairs}
            if session.loaded_data:
                session.loaded_data = LoadedData.of(
                    session.loaded_data.dataset, fit.scenario, columns
                )
            session.load_keeping_view(_rounded(fit))
            session.load(spanning_data(session.scenario, fit.observations))

    def _save_figure(self, button: Element) -> None:
        if self._fit:
            save_figure(self._app, f"fit.{button.value}", "draw_fit", self._fit, button.value)

    def _save_csv(self, _button: Element) -> None:
        if self._fit:
            download("residuals.csv", residuals_csv(self._fit))

    def _score(self, observations: Observations) -> str:
        try:
            value = score(self._session.shown, observations, self._options.loss)
        except LvError as error:
            return str(error)
        return _("Score: {sse} (sum of squared residuals)", sse=short(value, 5))

    def render(self) -> None:
        """Catch up with the session."""
        self._forget_stale()
        panel, scenario, observations = (
            self._panel,
            self._session.scenario,
            self._session.observations,
        )
        form = panel.region("fit-form")
        rebuilt = form.show(
            observations and scenario.system,
            (lambda: views.fit_form(scenario, self._options)) if observations else Html,
        )
        key = self._session.shown.problem, self._made_for
        if observations and (rebuilt or key != self._scored):
            self._scored = key
            by_id("score").textContent = self._score(observations)
        result = panel.region("fit-result")
        if result.fill(views.fit_view(self._fit) if self._fit else Html()) and self._fit:
            panel.figures.show("residuals", residual_chart(self._fit))
            result.element.scrollIntoView(block="start")
        panel.region("fit-ranking").fill(
            views.ranking_view(self._fits) if len(self._fits) > 1 else Html()
        )
