import math

import numpy as np
import pytest
from lv.dynamics.reactions import reactions

import lv
from lv.equations.printing import to_text
from lv.jobs import finish
from lv.state.playback import Playback
from lv.state.replay import replay
from support import linked

LINEAR = "eq=x' = b x - d x&set.b=1&set.d=0.7&size=1&dt=0.1"


def single_runs(link, until, count):
    scenario = linked(link)
    runs = (finish(replay(scenario.with_setting("seed", str(k)), until)) for k in range(count))
    return np.array([run.stochastic.state[0] for run in runs])


def within_error(sample_mean, mean, variance, count):
    return abs(sample_mean - mean) < 3.5 * math.sqrt(variance / count)


def linear_moments(start, time):
    growth = math.exp(0.3 * time)
    return start * growth, start * 1.7 / 0.3 * growth * (growth - 1)


def test_events_come_from_the_terms():
    def events(link):
        return [(to_text(r.rate), r.gains, r.loses) for r in reactions(linked(link).system)]

    assert events("model=sir") == [("beta*S*I", 1, 0), ("gamma*I", 2, 1)]
    assert events("eq=N' = r N (1 - N/K)") == [("r*N", 0, None), ("r*N*(N/K)", None, 0)]
    with pytest.raises(lv.LvError, match="Use noise"):
        linked("eq=x' = -x&signed=1").with_setting("chance", "births")


@pytest.mark.parametrize("n", [1, 3])
def test_ensembles_reproduce_the_chance_of_extinction(n):
    result = lv.ensemble(linked(f"{LINEAR}&start.x={n}"), 2000, 25)
    assert within_error(result.extinct[0][-1], 0.7**n, 0.7**n * (1 - 0.7**n), 2000)


def test_mean_time_to_extinction_of_pure_deaths():
    result = lv.ensemble(linked("eq=x' = -x&start.x=3&size=1"), 4000, 30)
    assert within_error(result.mean_extinction_times[0], 1 + 1 / 2 + 1 / 3, 1 + 1 / 4 + 1 / 9, 4000)


@pytest.mark.parametrize("start", [10, 100_000, 10**12])
def test_births_have_the_linear_models_mean_and_spread(start):
    mean, variance = linear_moments(start, 3)
    result = lv.ensemble(linked(f"{LINEAR}&start.x={start}"), 3000, 3)
    if start < 10**9:
        assert within_error(result.means[0][-1], mean, variance, 3000)
    else:  # sampling error is now below the leaps' own
        assert result.means[0][-1] == pytest.approx(mean, rel=1e-5)
    spread = (result.quantiles[75][0][-1] - result.quantiles[25][0][-1]) / 1.349
    assert spread == pytest.approx(math.sqrt(variance), rel=0.08)


@pytest.mark.parametrize("start", [10, 100_000])
def test_single_runs_have_them_too(start):
    mean, variance = linear_moments(start, 2)
    finals = single_runs(f"{LINEAR}&chance=births&start.x={start}", 2, 500)
    assert within_error(finals.mean(), mean, variance, 500)
    assert finals.std() == pytest.approx(math.sqrt(variance), rel=0.12)


def test_noise_is_geometric_brownian_motion():
    link = f"{LINEAR}&chance=noise&sigma=0.3"
    mean, median = math.exp(0.9), math.exp((0.3 - 0.045) * 3)
    variance = mean**2 * (math.exp(0.27) - 1)
    result = lv.ensemble(linked(link), 5000, 3)
    assert within_error(result.means[0][-1], mean, variance, 5000)
    assert result.quantiles[50][0][-1] == pytest.approx(median, rel=0.03)
    assert within_error(single_runs(link, 3, 600).mean(), mean, variance, 600)


def test_leaps_follow_the_equations_for_large_populations():
    scenario = linked("size=1e7&chance=births")
    expected = lv.run(scenario, 15).final
    assert [m[-1] for m in lv.ensemble(scenario, 10, 15).means] == pytest.approx(expected, rel=2e-3)
    assert finish(replay(scenario, 15)).stochastic.state == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("kind", ["births", "noise"])
def test_a_seed_fixes_the_result_however_it_is_played(kind):
    scenario, other = (linked(f"chance={kind}&seed={seed}") for seed in (7, 8))
    stepped = Playback(scenario)
    for _ in range(200):
        stepped.step()
    rows = stepped.stochastic_history.rows
    assert rows == finish(replay(scenario, 6)).stochastic_history.rows
    assert rows != finish(replay(other, 6)).stochastic_history.rows
    assert lv.ensemble(scenario, 20, 5) == lv.ensemble(scenario, 20, 5)
    assert lv.ensemble(scenario, 20, 5).means != lv.ensemble(other, 20, 5).means


@pytest.mark.parametrize("kind", ["births", "noise"])
@pytest.mark.parametrize("rate", ["x^2", "0", "-5", "sin(t) x"])
def test_hard_models_finish_with_finite_numbers(rate, kind):
    scenario = linked(f"eq=x' = {rate}&chance={kind}")
    result = lv.ensemble(scenario, 10, 3)
    assert 0 <= result.means[0][-1] < math.inf
    assert bool(result.overflowed) == (rate == "x^2")
    assert all(0 <= x < math.inf for x in finish(replay(scenario, 3)).stochastic_history.rows)
