"""A whole fit as one job: checks, search, warnings, intervals."""

from collections.abc import Callable
from dataclasses import replace
from time import monotonic

import numpy as np

from lv.data.dataset import Observations
from lv.equations.numbers import short
from lv.experiments.fit_results import Fit, FitOptions
from lv.experiments.fitting.bootstrap import Bootstrap
from lv.experiments.fitting.checks import check
from lv.experiments.fitting.diagnosis import diagnose, refuted_warning
from lv.experiments.fitting.held_start import start_warnings, stuck_at_zero, with_origin
from lv.experiments.fitting.profiles import refuted
from lv.experiments.fitting.residuals import aic, r_squared
from lv.experiments.fitting.runs import EXACT, Runner
from lv.experiments.fitting.search import Search
from lv.experiments.fitting.target import Target
from lv.experiments.fitting.threshold import respecting
from lv.experiments.fitting.unknowns import Unknowns
from lv.i18n import _
from lv.jobs import Job, Progress, T
from lv.state.scenario import Scenario

_REPORT_EVERY = 0.1  # seconds


def fit(scenario: Scenario, observations: Observations, options: FitOptions) -> Job[Fit]:
    """Fit a scenario's model to observations. The fit is reported once before it has intervals."""
    check(scenario, observations, options)
    warnings, stuck = observations.warnings, False
    if options.fix_start:
        observations = with_origin(scenario, observations)
        warnings += tuple(start_warnings(scenario, observations))
        held = (observations.series[i] for i in stuck_at_zero(scenario))
        stuck = any(series and any(series.values) for series in held)
    target = Target(observations, options.loss)
    unknowns = Unknowns(scenario, target, options)
    runner = Runner(target, unknowns)
    search, searching = Search(runner), 0.5 if options.resamples > 0 else 1.0
    best = free = yield from _reporting(search.best(), lambda: searching * search.share)
    if scenario.threshold:
        best = yield from _reporting(
            respecting(runner, free, scenario.threshold), lambda: searching
        )
    smooth = search.objective(EXACT)
    jacobian = yield from _reporting(smooth.jacobian(smooth.at(best.point)), lambda: searching)
    diagnosis = diagnose(target, unknowns, best, jacobian, stuck=stuck)
    errors, explained = target.values - best.predicted, r_squared(target, best.predicted)
    residuals = {i: tuple(errors[part].tolist()) for i, part in target.parts.items()}
    species = range(scenario.system.size)
    result = Fit(
        scenario=unknowns.applied(best.point),
        observations=observations,
        options=options,
        sse=best.cost,
        free=unknowns.names,
        intervals={},
        residuals=tuple(map(residuals.get, species)),
        r_squared=tuple(map(explained.get, species)),
        aic=aic(target, best.cost, len(unknowns.names)),
        warnings=warnings + diagnosis.warnings,
    )
    if best is not free:
        text = _(
            "The extinction threshold limits this fit, so it has no intervals. With a threshold of "
            "0, the sum of squared residuals is {sse}."
        )
        return replace(result, warnings=(text.format(sse=short(free.cost, 6)), *result.warnings))
    if options.resamples <= 0 or diagnosis.undetermined >= set(unknowns.names):
        return result
    yield Progress(searching, result)

    bootstrap = Bootstrap(runner, best, jacobian, options.resamples)
    found = yield from _reporting(bootstrap.intervals(), lambda: (1 + bootstrap.share) / 2)
    warnings = result.warnings
    if not found:
        warnings += (_("Intervals would take too long. Fix some parameters, or use fewer rows."),)
    elif (count := len(bootstrap.refits)) < options.resamples:
        text = _(
            "The refits were slow, so the intervals rest on only {count} of them.", count=count
        )
        warnings += (text,)
    intervals = {name: ends for name, ends in found.items() if name not in diagnosis.undetermined}
    loose = yield from _reporting(
        refuted(runner, best, intervals, search.minima), lambda: (1 + bootstrap.share) / 2
    )
    if loose:
        warnings += (refuted_warning(unknowns, loose),)
    intervals = {name: ends for name, ends in intervals.items() if name not in loose}
    return replace(result, intervals=intervals, warnings=warnings)


def _reporting(steps: Job[T], share: Callable[[], float]) -> Job[T]:
    """The clock decides only when to report. Numpy is silenced only between reports."""
    while True:
        due = monotonic() + _REPORT_EVERY
        with np.errstate(all="ignore"):
            try:
                next(steps)
                while monotonic() < due:
                    next(steps)
            except StopIteration as finished:
                result: T = finished.value
                return result
        yield Progress(share())
