import csv
import math
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import odeint

import lv
from lv.errors import LvError
from lv.experiments.fit_results import FitOptions
from lv.experiments.fitting import bootstrap, job, search
from lv.experiments.fitting.job import fit
from lv.experiments.fitting.observations import Observations
from lv.tables.dataset import Series
from lv.tables.records import hare_and_lynx
from support import classic, reference_rates, reference_run, typed

GAUSE = Path(__file__).parents[3] / "shared" / "data" / "gause_volume_mixture.csv"
HARE, LYNX = ({s.name: s for s in hare_and_lynx().series}[name] for name in ("Hare", "Lynx"))
PELTS = Observations((HARE, LYNX), "Year")
CLASSIC = lv.scenario("classic", start={"N": 30, "P": 4})
LOGISTIC = typed("x' = r x (1 - x/K)")


def fitted(scenario, observations, **options):
    work = fit(scenario, observations, FitOptions(**{"resamples": 0, **options}))
    try:
        while True:
            next(work)
    except StopIteration as finished:
        return finished.value


def numbers(scenario):
    return {**scenario.problem.named_values, **scenario.start}


def series(times, values, name="column"):
    return Series(name, tuple(map(float, times)), tuple(map(float, values)))


def observed(times, *columns):
    return Observations(tuple(None if c is None else series(times, c) for c in columns), "t")


def quick_run(scenario, times):
    rates, start = reference_rates(scenario), scenario.problem.start
    return odeint(rates, start, times, tfirst=True, rtol=1e-8, atol=1e-12, mxstep=5000)


def stochastic(scenario, times, noise, seed=0):
    states = quick_run(scenario, times)
    return (states * np.exp(np.random.default_rng(seed).normal(0, noise, states.shape))).T


def forgetful(scenario):
    """The same equations, with nothing left of the values."""
    values, start = dict.fromkeys(scenario.values, 777.0), dict.fromkeys(scenario.start, 0.001)
    return replace(scenario, values=values, start=start)


def warning(result, words):
    (found,) = (text for text in result.warnings if words in text)
    return found


@pytest.mark.parametrize(
    ("options", "expected", "sse"),
    [
        ({"fix_start": True}, (0.547536, 0.0281195, 0.843171, 0.0265575, 30, 4), 753.716),
        ({}, (0.481199, 0.0248318, 0.926018, 0.0275330, 34.914, 3.862), 594.745),
        ({"loss": "log"}, (0.540159, 0.0271654, 0.796386, 0.0236946, 34.602, 5.845), 2.01866),
    ],
)
def test_hare_and_lynx(options, expected, sse):
    result = fitted(replace(forgetful(CLASSIC), start=CLASSIC.start), PELTS, **options)
    names = ("alpha", "beta", "gamma", "delta", "N", "P")
    assert numbers(result.scenario) == pytest.approx(dict(zip(names, expected, strict=True)), 5e-3)
    assert result.sse == pytest.approx(sse, 1e-5)


@pytest.mark.skipif(not GAUSE.exists(), reason="Gause's data are not part of the project")
def test_gause():
    rows = list(csv.reader(GAUSE.read_text().splitlines()))[1:]
    columns = (series(*zip(*((r[0], r[i]) for r in rows if r[i]), strict=True)) for i in (1, 2))
    result = fitted(lv.scenario("competition"), Observations(tuple(columns), "day"))
    assert result.sse == pytest.approx(3874.2, 1e-3)
    assert [result.scenario.values[r] for r in ("r1", "r2")] == pytest.approx(
        [1.7349, 0.8104], 5e-3
    )


@pytest.mark.parametrize("loss", ["squares", "log"])
def test_residuals_and_scores_agree_with_an_independent_run(loss):
    result = fitted(CLASSIC, PELTS, loss=loss)
    terms = np.log if loss == "log" else np.array
    seen = terms([HARE.values, LYNX.values])
    misses = seen - terms(reference_run(result.scenario, np.arange(21.0)).T)
    assert np.array(result.residuals) == pytest.approx(misses, abs=1e-5)
    assert result.r_squared == pytest.approx(1 - (misses**2).mean(axis=1) / seen.var(axis=1))
    variance = (misses**2).mean()
    likelihood = np.sum(-(misses**2) / (2 * variance) - math.log(2 * math.pi * variance) / 2)
    assert result.aic == pytest.approx(2 * 7 - 2 * likelihood, abs=1e-4)


@pytest.mark.parametrize(("size", "unit", "zero"), [(1e3, 1, 0), (1e-6, 365, 0), (1e9, 1e-5, -3)])
@pytest.mark.parametrize("loss", ["squares", "log"])
def test_units_change_nothing(size, unit, zero, loss):
    times = np.arange(21) * unit + zero
    data = observed(times, *(np.array(s.values) * size for s in (HARE, LYNX)))
    usual, other = (fitted(CLASSIC, d, loss=loss, resamples=40) for d in (PELTS, data))
    factors = {"alpha": 1 / unit, "gamma": 1 / unit, "N": size, "P": size}
    for name, value in numbers(usual.scenario).items():
        factor = factors.get(name, 1 / unit / size)
        assert numbers(other.scenario)[name] / factor == pytest.approx(value, 1e-4)
        assert np.array(other.intervals[name]) / factor == pytest.approx(
            usual.intervals[name], 1e-3
        )
    assert other.warnings == usual.warnings


def test_known_parameters_are_recovered():
    """All four within 15%, from 5% noise over 2 to 5 cycles at uneven times."""
    recovered = 0
    for seed in range(100):
        random = np.random.default_rng(seed)
        alpha, prey = 10 ** random.uniform(-2, 2), 10 ** random.uniform(-1, 5)
        gamma, predators = (x * 5 ** random.uniform(-1, 1) for x in (alpha, prey))
        start = prey * random.uniform(2, 4), predators * 2 ** random.uniform(-1, 1)
        truth = classic(alpha, alpha / predators, gamma, gamma / prey, start)
        grid = np.linspace(0, 50 / math.sqrt(alpha * gamma), 501)
        rises = np.diff((quick_run(truth, grid)[:, 0] > prey).astype(int)) > 0
        period, cycles = np.diff(grid[1:][rises])[0], random.uniform(2.1, 5)
        times = np.sort([0, *random.uniform(0, cycles * period, int(15 * cycles))])
        data = observed(times, *stochastic(truth, times, 0.05, seed))
        result = fitted(forgetful(truth), data, loss=("log", "squares")[seed % 2])
        recovered += dict(result.scenario.values) == pytest.approx(dict(truth.values), 0.15)
    assert recovered >= 95


@pytest.mark.parametrize(
    ("model", "preset", "span"),
    [
        ("dynamic", "damped", 30),
        ("holling", "limit-cycle", 70),
        ("sir", "outbreak", 40),
        ("food-chain", "chaos", 150),
    ],
)
def test_other_models(model, preset, span):
    truth, times = lv.scenario(model, preset=preset), np.linspace(0, span, 60)
    result = fitted(forgetful(truth), observed(times, *stochastic(truth, times, 0.002)))
    for name, value in truth.problem.named_values.items():
        assert result.scenario.values[name] == pytest.approx(
            value, rel=0.03, abs=0 if value else 1e-3
        )


def test_typed_model_with_an_exponent():
    times = np.linspace(0, 900, 25)
    values = 4e6 / (1 + (400**2.5 - 1) * np.exp(-0.01 * 2.5 * times)) ** (1 / 2.5)
    result = fitted(typed("x' = r x (1 - (x/K)^theta)"), observed(times, values))
    expected = {"r": 0.01, "K": 4e6, "theta": 2.5, "x": 1e4}
    assert numbers(result.scenario) == pytest.approx(expected, 1e-4)
    assert not result.warnings


def test_signed_oscillator_from_its_position_alone():
    times = np.linspace(0, 2, 80)
    model = typed("x' = v", "v' = k x - c v", signed=True)
    result = fitted(model, observed(times, -3 * np.exp(-times) * np.cos(20 * times), None))
    assert numbers(result.scenario) == pytest.approx({"k": -401, "c": 2, "x": -3, "v": 3}, 1e-4)
    assert result.residuals[1] is result.r_squared[1] is None


def test_model_time_starts_at_the_first_observation():
    times = np.arange(10.0)
    result = fitted(typed("x' = a t"), observed(1990 + times, 5 + times**2))
    assert numbers(result.scenario) == pytest.approx({"a": 2, "x": 5}, 1e-5)


def test_repeated_times_and_a_grid_for_each_species():
    truth = lv.scenario("classic")
    first, second = np.linspace(0, 18, 20), np.linspace(2.3, 21, 14)
    prey, predators = reference_run(truth, first)[:, 0], reference_run(truth, second)[:, 1]
    twice = series(first.repeat(2), prey.repeat(2) + np.tile([-1, 1], 20))
    result = fitted(forgetful(truth), Observations((twice, series(second, predators)), "t"))
    assert numbers(result.scenario) == pytest.approx(numbers(truth), 1e-4)
    assert result.residuals[0] == pytest.approx([-1, 1] * 20, abs=1e-3)


def test_fixed_values_stay_and_the_method_is_ignored():
    scenario = replace(CLASSIC.with_value("alpha", 0.547536), method="euler")
    result = fitted(scenario, PELTS, fixed=frozenset({"alpha"}), fix_start=True)
    assert result.free == ("beta", "delta", "gamma")
    assert (result.scenario.values["alpha"], result.scenario.start) == (0.547536, CLASSIC.start)
    assert result.sse == pytest.approx(753.716, 1e-5)


def test_the_start_alone_can_be_fitted():
    best = fitted(CLASSIC, PELTS).scenario
    result = fitted(replace(best, start=CLASSIC.start), PELTS, fixed=frozenset(best.values))
    assert dict(result.scenario.start) == pytest.approx({"N": 34.914, "P": 3.862}, 1e-3)


def test_progress_partial_result_and_plain_values(monkeypatch):
    expected = fitted(CLASSIC, PELTS, resamples=40)
    monkeypatch.setattr(job, "_REPORT_EVERY", 0)
    work, reports = fit(CLASSIC, PELTS, FitOptions(resamples=40)), []
    with pytest.raises(StopIteration) as finished:
        _drain(work, reports)
    shares = [report.share for report in reports]
    assert shares == sorted(shares)
    assert 0 <= shares[0] < 0.5 < shares[-1] <= 1
    assert [r.partial for r in reports if r.partial] == [replace(expected, intervals={})]
    assert finished.value.value == expected
    assert b"numpy" not in pickle.dumps(expected)


def _drain(work, reports):
    while True:
        reports.append(next(work))


def test_intervals_cover_the_truth_about_as_often_as_they_say():
    times, truth, hits = np.linspace(0, 10, 12), {"r": 1, "K": 50, "x": 2}, []
    for seed in range(60):
        values = 50 / (1 + 24 * np.exp(-times)) * np.random.default_rng(seed).lognormal(0, 0.1, 12)
        result = fitted(LOGISTIC, observed(times, values), loss="log", resamples=79)
        hits += [low < truth[name] < high for name, (low, high) in result.intervals.items()]
    assert len(hits) == 180
    assert 0.9 <= np.mean(hits) <= 0.99


def test_each_species_keeps_its_own_noise():
    times = np.linspace(0, 5, 30)
    noise = np.random.default_rng(0).normal(0, 1, (2, 30)) * [[0.01], [1]]
    data = observed(times, *(10 + times + noise))
    (a, b), (c, d) = map(fitted(typed("x' = a", "y' = b"), data, resamples=200).intervals.get, "ab")
    assert 50 < (d - c) / (b - a) < 200


def test_a_good_fit_has_no_warnings():
    truth, times = lv.scenario("classic"), np.linspace(0, 20, 40)
    assert not fitted(truth, observed(times, *stochastic(truth, times, 0.1)), loss="log").warnings


@pytest.mark.parametrize(
    ("model", "named", "without"),
    [
        ("classic", "β, the start of P.", {"beta", "P"}),
        ("holling", "a, f, the start of P.", {"a", "f", "P"}),
    ],
)
def test_an_unobserved_species_has_no_scale(model, named, without):
    scenario = lv.scenario(model)
    result = fitted(scenario, replace(PELTS, series=(HARE, None)), resamples=40)
    assert named in warning(result, "cannot be told apart")
    assert set(result.free) - set(result.intervals) == without


def test_values_at_their_limits():
    times = np.arange(12.0)
    data = observed(times, *reference_run(lv.scenario("classic"), times).T * np.exp(0.02 * times))
    result = fitted(lv.scenario("dynamic"), data, resamples=40)
    assert "to K:" in warning(result, "infinity")
    assert "K" not in result.intervals
    assert "puts m at zero" in warning(result, "lowest value")
    assert result.scenario.values["m"] == result.intervals["m"][0] == 0


def test_a_parameter_without_effect():
    model = typed("x' = -a x", "y' = -b y")
    result = fitted(model, observed(range(6), 0.5 ** np.arange(6), None))
    assert "b, the start of y" in warning(result, "does not depend")


def test_a_parameter_that_is_barely_constrained():
    values = [10.4, 49.8, 51.5, 48, 52, 49.5, 50.5, 48.5]
    assert "about r." in warning(fitted(LOGISTIC, observed(range(8), values)), "say little")


def test_a_poor_fit_with_streaks():
    result = fitted(LOGISTIC, Observations((HARE,), "Year"))
    assert "fit to x" in warning(result, "poor")
    assert "residuals of x" in warning(result, "too narrow")


@pytest.mark.parametrize("level", [0, 7])
def test_constant_data(level):
    result = fitted(CLASSIC, observed(range(8), [level] * 8, [level] * 8), resamples=40)
    assert result.sse < 1e-9
    assert result.r_squared == (None, None)
    assert math.isfinite(result.aic)


def test_work_is_bounded_and_the_fit_says_so(monkeypatch):
    monkeypatch.setattr(bootstrap, "BUDGET", 1)
    result = fitted(CLASSIC, PELTS, resamples=200)
    assert warning(result, "too long")
    assert not result.intervals
    monkeypatch.undo()
    monkeypatch.setattr(search, "BUDGET", 1)
    monkeypatch.setattr(search, "_POLISH_BUDGET", 1)
    result = fitted(CLASSIC, PELTS, resamples=200)
    assert warning(result, "reached its limit")
    assert not result.intervals


def test_slow_refits_are_cut_short(monkeypatch):
    monkeypatch.setattr(bootstrap, "BUDGET", 60_000)
    result = fitted(CLASSIC, PELTS, resamples=10_000)
    assert warning(result, "rest on only")
    assert set(result.intervals) == set(result.free)


def test_equations_that_never_have_a_value():
    with pytest.raises(LvError, match="No values were found"):
        fitted(typed("x' = a ln(-1 - x)"), observed(range(5), range(1, 6)))


def with_lynx(value):
    return replace(PELTS, series=(HARE, replace(LYNX, values=(4, 6, value, *LYNX.values[3:]))))


MANY = typed(*(f"x{i}' = " + " + ".join(f"a{i}{j} x{j}" for j in range(7)) for i in range(7)))


@pytest.mark.parametrize(
    ("scenario", "data", "options", "message"),
    [
        (CLASSIC, with_lynx(0), {"loss": "log"}, "“Lynx” is 0 at 1902.*Use squared"),
        (CLASSIC, with_lynx(-2), {}, "“Lynx” is −2 at 1902.*cannot be negative"),
        (CLASSIC, with_lynx(1e16), {}, "limit is 10¹⁵"),
        (typed("x' = a", signed=True), observed(range(4), [1, -1, 2, 3]), {"loss": "log"}, "above"),
        (CLASSIC, observed([3], [1], [2]), {}, "single time"),
        (CLASSIC, observed([0, 1], [1, 2], [2, 1]), {}, "4 values for 6 unknowns"),
        (CLASSIC, PELTS, {"fixed": frozenset(CLASSIC.values), "fix_start": True}, "nothing to fit"),
        (CLASSIC.with_start("P", 0), PELTS, {"loss": "log", "fix_start": True}, "P to start above"),
        (MANY, observed(range(9), *[range(9)] * 7), {}, "56 unknowns.*limit is 40"),
        (LOGISTIC, observed(range(5001), range(5001)), {}, "more than 5000 rows"),
        (CLASSIC, PELTS, {"loss": "cubes"}, "squares, log"),
    ],
)
def test_refusals_come_before_any_work(scenario, data, options, message):
    with pytest.raises(LvError, match=message):
        next(fit(scenario, data, FitOptions(**options)))
