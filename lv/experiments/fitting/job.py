"""A whole fit as one job: checks, search, warnings, intervals."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from time import monotonic
from typing import NamedTuple

import numpy as np

from lv.equations.numbers import short
from lv.experiments.arrays import Array
from lv.experiments.fit_results import Fit, FitOptions
from lv.experiments.fitting.bootstrap import Bootstrap
from lv.experiments.fitting.checks import check
from lv.experiments.fitting.diagnosis import diagnose, displaced_warning, withheld_warnings
from lv.experiments.fitting.held_start import counted, start_warnings, stuck_at_zero, with_origin
from lv.experiments.fitting.marquardt import Estimate
from lv.experiments.fitting.observations import Observations
from lv.experiments.fitting.profiles import check_profiles
from lv.experiments.fitting.residuals import aic, r_squared
from lv.experiments.fitting.runs import EXACT, Runner
from lv.experiments.fitting.search import Search
from lv.experiments.fitting.target import Target
from lv.experiments.fitting.threshold import respecting
from lv.experiments.fitting.unknowns import Unknowns
from lv.experiments.fitting.weighted import Weighted, reweighted
from lv.i18n import _
from lv.jobs import Job, Progress, T
from lv.state.scenario import Scenario

_REPORT_EVERY = 0.1  # seconds
_UNSEEN = 1e-4  # of an unknown's typical size: too little to show in an interval's three digits


class _Solved(NamedTuple):
    """A search, the best fit that it found, and the Jacobian there."""

    search: Search
    best: Estimate
    jacobian: Array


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
    solved = widest = yield from _reporting(_solved(search, best), lambda: searching)
    # A start taken from a count shares its error, so the noise and the intervals leave it free.
    if options.fix_start and (freed := counted(scenario, observations)):
        wider = Unknowns(scenario, target, options, freed)
        widest = yield from _reporting(_with_freed_start(solved, wider), lambda: searching)
    weighted = yield from _reporting(
        reweighted(widest.search.runner, widest.best), lambda: searching
    )
    diagnosis = diagnose(target, unknowns, best, solved.jacobian, weighted, stuck=stuck)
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

    wanted = [name for name in unknowns.names if name not in diagnosis.undetermined]
    return (yield from _with_intervals(result, wanted, widest, weighted))


def _solved(search: Search, best: Estimate) -> Job[_Solved]:
    smooth = search.objective(EXACT)
    return _Solved(search, best, (yield from smooth.jacobian(smooth.at(best.point))))


def _with_freed_start(held: _Solved, wider: Unknowns) -> Job[_Solved]:
    """The fit to the `wider` unknowns, which are those of the held fit and then some starts."""
    numbers = _numbers(held.search.unknowns.applied(held.best.point))
    hint = wider.point(np.array([numbers[name] for name in wider.names]))
    search = Search(Runner(held.search.target, wider), hint)
    return (yield from _solved(search, (yield from search.best())))


def _with_intervals(
    result: Fit, wanted: Sequence[str], widest: _Solved, weighted: Weighted
) -> Job[Fit]:
    """The result with those of the wanted intervals that pass their check, and why others fail."""
    search, best, jacobian = widest
    unknowns, resamples, warnings = search.unknowns, result.options.resamples, result.warnings
    bootstrap = Bootstrap(weighted, best, jacobian, resamples)
    found = yield from _reporting(bootstrap.intervals(), lambda: (1 + bootstrap.share) / 2)
    if not found:
        text = _("Intervals would take too long. Fix some parameters, or use fewer rows.")
        return replace(result, warnings=(*warnings, text))
    if (count := len(bootstrap.refits)) < resamples:
        text = _(
            "The refits were slow, so the intervals rest on only {count} of them.", count=count
        )
        warnings += (text,)

    # Freeing a start may tie unknowns that holding it kept apart, or use up the search's work.
    diagnosis = diagnose(search.target, unknowns, best, jacobian, weighted, stuck=False)
    undetermined = diagnosis.undetermined
    intervals = {name: found[name] for name in wanted if name not in undetermined}
    refuted, unchecked = yield from _reporting(
        check_profiles(weighted, best, intervals, search.minima), lambda: 1.0
    )
    (refuted if best.settled else unchecked).update(undetermined.intersection(wanted))
    warnings += withheld_warnings(unknowns, refuted, unchecked)
    intervals = {name: ends for name, ends in intervals.items() if name not in refuted | unchecked}

    estimates, displaced = _numbers(result.scenario), []
    for name, (low, high) in intervals.items():
        value = estimates[name]
        intervals[name] = min(low, value), max(high, value)
        if max(low - value, value - high) > _UNSEEN * unknowns.sizes[name]:
            displaced.append(name)
    if displaced:
        warnings += (displaced_warning(unknowns, displaced),)
    return replace(result, intervals=intervals, warnings=warnings)


def _numbers(scenario: Scenario) -> dict[str, float]:
    return {**scenario.values, **scenario.start}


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
