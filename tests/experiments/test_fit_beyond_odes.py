"""Fits of generations, delays and runs with events."""

import numpy as np
import pytest

import lv
from lv.errors import LvError
from lv.experiments.fit_results import FitOptions
from lv.experiments.fitting.job import fit
from lv.experiments.fitting.observations import Observations
from lv.experiments.fitting.score import score
from lv.jobs import finish
from lv.tables.dataset import Series
from support import linked


def counts(scenario, until, every, noise=0.0):
    run = lv.run(scenario.with_setting("method", "accurate"), until, every)
    draw = np.random.default_rng(1)
    columns = (
        (name, np.array(run[name]) * np.exp(noise * draw.normal(size=len(run["t"]))))
        for name in run.species
    )
    return Observations(
        tuple(Series(n, tuple(run["t"]), tuple(x.tolist())) for n, x in columns), "t"
    )


@pytest.mark.parametrize(
    ("link", "truth", "until", "every"),
    [
        ("model=generations", {"r": 2.3, "K": 640}, 25, 1),
        ("model=generations&preset=beverton-holt", {"lambda": 2.2, "K": 900}, 24, 2),
        ("model=nicholson-bailey", {"lambda": 1.5, "a": 0.04, "c": 0.9}, 20, 1),
        ("model=lagged", {"r": 0.9, "K": 350, "tau": 1.9}, 30, 0.5),
        ("model=lagged", {"r": 0.2, "K": 60, "tau": 6}, 120, 3),
        ("model=growth&event=every 4: N = 0.5 N", {"r": 0.7, "K": 420}, 24, 1),
        ("event=at 6: P = 0.3 P", {"alpha": 0.8, "beta": 0.05, "gamma": 0.9}, 20, 0.5),
        ("eq=N' = r N (1 - N/K)&eq=at 12: N = s N", {"r": 0.9, "K": 50, "s": 0.2}, 20, 0.5),
    ],
)
def test_a_fit_finds_the_values_that_made_the_data(link, truth, until, every):
    scenario = true = linked(link)
    for name, value in truth.items():
        true = true.with_value(name, value)
    data = counts(true, until, every, 0.01)
    result = finish(fit(scenario, data, FitOptions(loss="log", resamples=0)))
    assert {name: result.scenario.values[name] for name in truth} == pytest.approx(truth, rel=0.05)
    assert score(result.scenario, data, "log") == pytest.approx(result.sse, rel=1e-4)


def test_counts_between_generations_are_refused():
    data, scenario = counts(linked("model=growth"), 10, 0.5), linked("model=generations")
    with pytest.raises(LvError, match=r"whole generations, but the data have a time of 0\.5"):
        finish(fit(scenario, data, FitOptions()))
    with pytest.raises(LvError, match="whole generations"):
        score(scenario, data, "squares")
