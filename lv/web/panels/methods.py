"""The panel that compares the methods."""

from lv.analysis.comparison import Comparison, compare_methods
from lv.analysis.conserved import find_conserved
from lv.charts.builders.diagnostics import drift_chart, error_chart, methods_chart
from lv.equations.numbers import short
from lv.i18n import _
from lv.solvers.factory import METHODS
from lv.state.scenario import Scenario
from lv.web.app import App
from lv.web.dom import by_id
from lv.web.exhibit import Exhibit
from lv.web.panels.base import BasePanel
from lv.web.templates.controls import NO_METHOD
from lv.web.templates.markup import Html, h, join
from lv.web.templates.terms import defined
from lv.web.templates.widgets import table

_TERMS = {
    "euler": "Euler's method",
    "rk2": "Midpoint method",
    "rk4": "Runge-Kutta method",
    "symplectic": "Symplectic method",
    "accurate": "Adaptive method",
}


def _table(scenario: Scenario, comparison: Comparison) -> Html:
    rows = []
    for method, errors in comparison.errors.items():
        error, order = errors.get(scenario.dt), comparison.order(method)
        cells = short(error, 2) if error else "–", f"{order:.1f}" if order else "–"
        rows.append([defined(_(METHODS[method]), _TERMS[method]), *cells])
    error_at = _("Error at t = {t}", t=short(comparison.error_time))
    headings = [_("Method"), error_at, _("Measured order")]
    hint = _(
        "Errors are relative to each species' largest value. Halving the step divides the error "
        "by 2 to the power of the order. A dash means too small to measure, or a run that stopped."
    )
    return join(table(headings, rows, _("Errors")), h("p.hint", hint))


class Panel(BasePanel):
    """Runs every method on the present scenario."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._key: object = None

    def skeleton(self) -> Html:
        return h("div.stack", h("p", _("Comparing the methods…")), id="comparison")

    def close(self) -> None:
        super().close()
        self._key = None
        self.session.jobs.cancel("comparison")

    def render(self) -> None:
        scenario = self.session.scenario
        key = scenario.problem, scenario.model, scenario.dt, scenario.view.horizon
        if key != self._key:
            self._key = key
            if scenario.system.discrete:
                self.session.jobs.cancel("comparison")
                by_id("comparison").ariaBusy, self.session.exhibit = "false", None
                self.region("comparison").fill(h("p", _(NO_METHOD)))
                return
            by_id("comparison").ariaBusy = "true"
            job = compare_methods(scenario)
            self.session.jobs.start("comparison", job, lambda found: self._show(scenario, found))

    def _show(self, scenario: Scenario, comparison: Comparison) -> None:
        conserved = find_conserved(scenario.problem)
        drift = drift_chart(comparison, conserved) if conserved else None
        every = _("Every method, with dt = {dt}", dt=short(scenario.dt))
        charts = {
            every: methods_chart(scenario, comparison),
            _("How well each keeps V constant"): drift,
            _("The error against the step"): error_chart(comparison),
        }
        by_id("comparison").ariaBusy = "false"
        errors = _table(scenario, comparison) if comparison.errors else None
        self.region("comparison").fill(join(errors))
        makers = {title: chart._replace for title, chart in charts.items() if chart}
        self.session.exhibit = Exhibit(_("Methods"), object(), makers)
