"""What goes on a saved figure: charts, a title and the parameters."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from lv.analysis.equilibria import find_equilibria
from lv.analysis.jobs import finish, relay
from lv.charts.extras import Pin, noisy_marks, pin_marks
from lv.charts.limits import Limits
from lv.charts.observed import data_marks, data_rows, in_data_time
from lv.charts.phase import plane_for
from lv.charts.scene import Chart
from lv.charts.series import TimeSeries
from lv.data.dataset import Observations
from lv.data.score import spanning_data
from lv.engine.methods import METHODS
from lv.engine.names import pretty
from lv.engine.printing import exact, to_text
from lv.i18n import _
from lv.lab.fit_results import Fit
from lv.lab.pictures.diagram import diagram_chart, diagram_lines
from lv.lab.pictures.ensemble import band_chart, ensemble_warnings, extinction_chart
from lv.lab.pictures.fit import estimates_table, model_label, residual_chart, summary
from lv.lab.pictures.outcome_map import map_chart
from lv.lab.progress import Progress, Work
from lv.lab.results import Diagram, Ensemble, OutcomeMap
from lv.state.chance import KINDS
from lv.state.preview import Preview
from lv.state.replay import replay
from lv.state.scenario import Scenario

FORMATS = ("png", "svg", "pdf")


class Sheet(NamedTuple):
    """A figure, before it is drawn."""

    title: str
    charts: list[Chart]
    caption: list[str]


class Extras(NamedTuple):
    """What a run's figure shows besides the run."""

    pins: Sequence[Pin] = ()
    notes: Sequence[str] = ()
    observations: Observations | None = None


def describe(scenario: Scenario, without: Sequence[str] = ()) -> list[str]:
    """The equations and their numbers, apart from those that were varied or fitted."""
    system = scenario.system
    rates = zip(system.species, system.rates, strict=True)
    lines = [
        ";   ".join(f"d{pretty(name)}/dt = {to_text(rate, ' ', pretty)}" for name, rate in rates)
    ]
    for label, values in (
        (_("Parameters"), scenario.problem.named_values),
        (_("Start"), scenario.start),
    ):
        if given := [
            f"{pretty(name)} = {exact(x)}" for name, x in values.items() if name not in without
        ]:
            lines.append(f"{label}: {', '.join(given)}")
    if scenario.threshold:
        lines.append(f"{_('Extinction threshold')}: {exact(scenario.threshold)}")
    return lines


def _chance_line(scenario: Scenario) -> str:
    chance = scenario.chance
    kind = "noise" if chance.kind == "noise" else "births"
    amount = (
        f"σ = {exact(chance.sigma)}"
        if kind == "noise"
        else f"{_('Individuals per unit')} = {exact(chance.size)}"
    )
    return f"{_('Chance')}: {_(KINDS[kind])}, {amount}, {_('Seed')} = {chance.seed}"


def run_sheet(scenario: Scenario, until: float, extras: Extras) -> Work[Sheet]:
    """Both charts, with the run played out to a time."""
    pins, notes, observations = extras
    playback = yield from relay(replay(scenario, until), lambda share: Progress(share / 2))
    history, noisy = playback.history, playback.noisy_history
    scenario = replace(
        scenario,
        view=replace(scenario.view, whole=True, preview=False, horizon=playback.time or until),
    )
    whole = Preview(history.rows, history.extent, playback.stepper.events)
    limits = Limits(
        scenario,
        whole,
        [*(pin.rows for pin in pins), data_rows(observations, scenario.problem.start)],
    )
    for run in filter(None, (history, noisy)):
        limits.follow(run.extent)
    plane, found = plane_for(scenario), finish(find_equilibria(scenario.problem))
    on_series, on_phase = pin_marks(pins, scenario)
    noise_series, noise_phase = noisy_marks(noisy, plane)
    series = TimeSeries(scenario, whole, limits).chart(history)
    dots, phase_dots = data_marks(observations, plane)
    others = [*on_phase, *noise_phase, plane.orbit(history.rows), *phase_dots]
    phase = plane.chart(plane.zoomed(plane.fitted_axes(limits, found)), whole, found, others)
    caption = [
        *describe(scenario),
        f"{_('Method')}: {_(METHODS[scenario.method])}, dt = {exact(scenario.dt)}",
    ]
    caption += [_chance_line(scenario)] if noisy else []
    axes = in_data_time(series.axes[0], observations), series.axes[1]
    charts = [Chart(axes, [*on_series, *noise_series, *series.marks, *dots]), phase]
    return Sheet(_(scenario.model.name), charts, [*caption, *notes])


def experiment_sheet(result: Diagram | OutcomeMap | Ensemble) -> Sheet:
    """The figure for a diagram, a map or an ensemble."""
    scenario = result.scenario
    name, species = _(scenario.model.name), range(scenario.system.size)
    if isinstance(result, Diagram):
        charts = [diagram_chart(result, i) for i in species]
        caption = describe(scenario, [result.vary.name]) + diagram_lines(result)
        return Sheet(f"{name}: {_('Bifurcation diagram')}", charts, caption)
    if isinstance(result, OutcomeMap):
        caption = describe(scenario, [result.across.name, result.up.name])
        return Sheet(f"{name}: {_('Outcome map')}", [map_chart(result)], caption)
    charts = [band_chart(result, i) for i in species]
    charts += [] if scenario.model.signed else [extinction_chart(result)]
    caption = [*describe(scenario), _chance_line(scenario), *ensemble_warnings(result)]
    return Sheet(f"{name}: {_('{n} runs', n=result.runs)}", charts, caption)


def fit_sheet(fit: Fit) -> Work[Sheet]:
    """The fitted run over the data, and the residuals."""
    scenario = spanning_data(fit.scenario, fit.observations).trying("accurate")
    sheet = yield from run_sheet(
        scenario, fit.observations.span, Extras(observations=fit.observations)
    )
    headings, rows = estimates_table(fit)
    estimates = ";  ".join(f"{name} = {value} ({interval})" for name, value, interval in rows)
    caption = [
        sheet.caption[0],
        f"{headings[1]} ({headings[2]}): {estimates}",
        summary(fit),
        *fit.warnings,
    ]
    return Sheet(model_label(fit), [*sheet.charts, residual_chart(fit)], caption)
