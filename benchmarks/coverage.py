"""How often a fit's 95% intervals hold the truth, over many simulated tables.

Run `python -m benchmarks.coverage [SETS [FIRST_SEED [CASES]]]`. CASES keeps the first so many.
"""

import sys
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

import lv
from lv.experiments.arrays import Array
from lv.experiments.fit_results import Fit, FitOptions
from lv.experiments.fitting.job import fit
from lv.experiments.fitting.observations import Observations
from lv.experiments.fitting.score import started_at_data
from lv.jobs import finish
from lv.tables.dataset import Series

SETS, FIRST_SEED = 200, 500_000
Errors = Callable[[np.random.Generator, Array], Array]


def percent(size: float) -> Errors:
    """Normal errors in proportion to the mean."""
    return lambda random, mean: mean * random.normal(1, size / 100, mean.shape)


def lognormal(size: float) -> Errors:
    """Normal errors in the logarithm, which leave the median where it is."""
    return lambda random, mean: mean * random.lognormal(0, size, mean.shape)


def one_size(size: float, least: float = 0.0) -> Errors:
    """Normal errors of one size, cut off at the least value that can be seen."""
    return lambda random, mean: np.maximum(random.normal(mean, size), least)


def poisson(random: np.random.Generator, mean: Array) -> Array:
    """Counts."""
    return random.poisson(mean).astype(float)


def clumped(random: np.random.Generator, mean: Array) -> Array:
    """Negative binomial counts, with a variance of mean + mean²/10."""
    return poisson(random, mean * random.gamma(10, 0.1, mean.shape))


def streaky(random: np.random.Generator, mean: Array) -> Array:
    """Errors of 10%, with a correlation of 0.6 between neighbours."""
    errors = random.normal(0, 0.1, mean.shape)
    for i in range(1, len(errors)):
        errors[i] = 0.6 * errors[i - 1] + 0.8 * errors[i]
    return mean * (1 + errors)


class Case(NamedTuple):
    """A true model, how it is observed, and how it is fitted."""

    truth: lv.Scenario
    until: float
    rows: int
    errors: Errors
    loss: str = "squares"
    start: str = "fitted"  # or held at the "first count", or at the "truth"
    unseen: tuple[str, ...] = ()

    def fitted(self, seed: int, resamples: int = FitOptions.resamples) -> Fit:
        """The fit to one simulated table."""
        accurate = self.truth.with_setting("method", "accurate")
        run = lv.run(accurate, self.until, self.until / (self.rows - 1))
        random, columns = np.random.default_rng(seed), []
        for name in run.species:
            values = tuple(self.errors(random, np.array(run[name])).tolist())
            columns.append(None if name in self.unseen else Series(name, tuple(run["t"]), values))
        data = Observations(tuple(columns), "t")
        scenario = started_at_data(self.truth, data) if self.start == "first count" else self.truth
        options = FitOptions(self.loss, fix_start=self.start != "fitted", resamples=resamples)
        return finish(fit(scenario, data, options))


def numbers(scenario: lv.Scenario) -> Mapping[str, float]:
    """The parameters and the start."""
    return {**scenario.values, **scenario.start}


def _typed(equation: str, start: float, **values: float) -> lv.Scenario:
    return lv.scenario(equations=[equation], values=values, start={"N": start})


DECAY, GROWTH = _typed("N' = -r N", 1000, r=0.5), _typed("N' = r N", 10, r=0.5)
LOGISTIC = _typed("N' = r N (1 - N/K)", 10, r=0.5, K=1000)
_CLASSIC = lv.scenario(
    "classic",
    values={"alpha": 0.55, "beta": 0.028, "gamma": 0.84, "delta": 0.026},
    start={"N": 30, "P": 8},
)
_SIR = lv.scenario("sir", values={"beta": 0.001, "gamma": 0.3}, start={"S": 990, "I": 10})
_BEVERTON_HOLT = lv.scenario(
    "generations", preset="beverton-holt", values={"lambda": 1.6, "K": 500}, start={"N": 20}
)
_SPRING = lv.scenario(
    equations=["x' = v", "v' = -k x - c v"],
    values={"k": 4, "c": 0.3},
    start={"x": 3, "v": -2},
    signed=True,
)
_HELD = "first count"
CASES = {
    "decay, 10% noise": Case(DECAY, 10, 11, percent(10)),
    "growth, Poisson": Case(GROWTH, 10, 11, poisson),
    "logistic, 10% noise": Case(LOGISTIC, 20, 21, percent(10)),
    "logistic, Poisson, start held at the count": Case(LOGISTIC, 20, 21, poisson, start=_HELD),
    "logistic, noise of one size": Case(LOGISTIC, 20, 21, one_size(20)),
    "logistic, Poisson, start held at the truth": Case(LOGISTIC, 20, 21, poisson, start="truth"),
    "logistic, Poisson, log loss": Case(LOGISTIC, 20, 21, poisson, "log"),
    "logistic, 20% lognormal, log loss, start held at the count": Case(
        LOGISTIC, 20, 21, lognormal(0.2), "log", _HELD
    ),
    "logistic, negative binomial": Case(LOGISTIC, 20, 60, clumped),
    "logistic, 10% noise, few rows": Case(LOGISTIC, 21, 8, percent(10)),
    "logistic, 10% noise in streaks": Case(LOGISTIC, 20, 41, streaky),
    "growth, 20% lognormal": Case(GROWTH, 10, 11, lognormal(0.2)),
    "decay from 30, Poisson with zeros": Case(DECAY.with_start("N", 30), 15, 16, poisson),
    "Beverton-Holt generations, Poisson": Case(_BEVERTON_HOLT, 15, 16, poisson),
    "predator and prey, 20% lognormal": Case(_CLASSIC, 20, 21, lognormal(0.2)),
    "predator and prey, Poisson, start held at the count": Case(
        _CLASSIC, 20, 21, poisson, start=_HELD
    ),
    "SIR, only I, Poisson, start held at the count": Case(
        _SIR, 20, 21, poisson, start=_HELD, unseen=("S", "R")
    ),
    "signed spring, noise of one size": Case(_SPRING, 10, 31, one_size(0.3, -np.inf)),
}


class Coverage(NamedTuple):
    """How one unknown's intervals did. One that is withheld does not cover."""

    name: str
    covered: int
    withheld: int
    width: float  # the median, over the range that holds the middle 95% of the estimates


def measured(case: Case, seeds: range, resamples: int = FitOptions.resamples) -> list[Coverage]:
    """The coverage of each unknown, over a table for each seed."""
    fits, truth = [case.fitted(seed, resamples) for seed in seeds], numbers(case.truth)
    found = []
    for name in fits[0].free:
        given = [one.intervals[name] for one in fits if name in one.intervals]
        covered = sum(low <= truth[name] <= high for low, high in given)
        estimates = [numbers(one.scenario)[name] for one in fits]
        width = np.median(np.diff(given)) / np.ptp(np.quantile(estimates, [0.025, 0.975]))
        found.append(Coverage(name, covered, len(fits) - len(given), float(width)))
    return found


def main(sets: int = SETS, first: int = FIRST_SEED, cases: int = len(CASES)) -> None:
    """Print a Markdown table."""
    print("| case | rows | unknowns | covered, % | withheld | width |\n|---|---|---|---|---|---|")
    for name, case in list(CASES.items())[:cases]:
        found = measured(case, range(first, first + sets))
        cells = [
            ", ".join(one.name for one in found),
            ", ".join(f"{100 * one.covered / sets:.3g}" for one in found),
            str(sum(one.withheld for one in found)),
            ", ".join(f"{one.width:.1f}" for one in found),
        ]
        print("|", " | ".join([name, str(case.rows), *cells]), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
