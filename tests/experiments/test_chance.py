import math

import numpy as np
import pytest
from scipy import linalg, stats

import lv
from lv.experiments.ensemble import Runs, run_ensemble
from lv.experiments.results import Watch
from lv.jobs import finish
from lv.state.playback import Playback
from lv.state.replay import replay
from support import linked, typed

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


def many(lines, until, runs=4000, **settings):
    scenario = typed(lines)
    for key, value in ({"size": 1} | settings).items():
        scenario = scenario.with_setting(key, str(value))
    return lv.ensemble(scenario, runs, until)


def agrees(result, mean, variance, species=0):
    spread = result.sds[species] == pytest.approx(math.sqrt(variance), rel=3.5 / result.runs**0.5)
    return spread and within_error(result.means[species][-1], mean, variance, result.runs)


def master_equation(start, moves, size, until):
    """The exact distribution of one count, from each move's rate at each count."""
    generator = np.zeros((size, size))
    for n in range(size):
        for change, rate in moves.items():
            if 0 <= n + change < size:
                generator[n, n + change] += rate(n)
                generator[n, n] -= rate(n)
    return linalg.expm(generator * until)[start]


def follows(finals, chances):
    observed, expected = (
        np.bincount(np.int64(finals), minlength=len(chances)),
        chances * len(finals),
    )
    common = expected > 5
    return (
        stats.chi2.sf(sum((observed - expected)[common] ** 2 / expected[common]), sum(common))
        > 1e-3
    )


def test_variables_that_may_be_negative_have_no_births():
    with pytest.raises(lv.LvError, match="Use noise"):
        linked("eq=x' = -x&signed=1").with_setting("chance", "births")


@pytest.mark.parametrize(
    ("lines", "start", "moves"),
    [
        ("-> 3 N: 2; N ->: 0.4 N; N(0) = 0", 0, {3: lambda _n: 2, -1: lambda n: 0.4 * n}),
        ("2 N ->: 0.02 N^2; -> N: 1; N(0) = 31", 31, {-2: lambda n: 0.02 * n * n, 1: lambda _n: 1}),
        ("N ->: 4; N -> 2 N: 0.2 N; N(0) = 12", 12, {-1: lambda _n: 4, 1: lambda n: 0.2 * n}),
        (
            "<-> N: 7.5 - N; N(0) = 20",
            20,
            {1: lambda n: max(7.5 - n, 0), -1: lambda n: max(n - 7.5, 0)},
        ),
        (
            "N' = 2 N (20 - N)/20 - N; N(0) = 3",
            3,
            {1: lambda n: max(2 * n - n * n / 10, 0), -1: lambda n: n},
        ),
    ],
)
def test_flows_follow_their_master_equation(lines, start, moves):
    assert follows(many(lines, 4).finals[0], master_equation(start, moves, 150, 4))


@pytest.mark.parametrize("size", [1, 1000])
def test_an_enzyme_is_conserved_in_every_run(size):
    result = many(
        "E' = -a E S + (b + c) C; S' = b C - a S E; C' = a E S - b C - c C; P' = c C;"
        "a = 0.01; b = 0.1; c = 0.2; E(0) = 20; S(0) = 100; C(0) = 0; P(0) = 0",
        20,
        50,
        size=size,
    )
    enzyme, substrate, bound, product = np.array(result.examples)
    assert np.allclose(enzyme + bound, 20)
    assert np.allclose(substrate + bound + product, 100)
    smooth = lv.run(result.scenario.with_setting("chance", "off"), 20).final[3]
    assert result.means[3][-1] == pytest.approx(smooth, rel=0.05)


@pytest.mark.parametrize(
    ("lines", "species", "chance"),
    [
        ("E' = 3 I - k E; I' = p k E - I; k = 1; p = 0.9; E(0) = 1; I(0) = 0", 0, 0.1 + 0.9 / 2.7),
        ("I' = 4 I (M - V - I)/M - I; M = 400; V = 200; I(0) = 1", 0, 0.5),
    ],
)
def test_an_outbreak_fails_as_often_as_a_branching_process(lines, species, chance):
    lost = many(lines, 7, 1000).extinct[species][-1]
    assert within_error(lost, chance, chance * (1 - chance), 1000)


def test_leaps_keep_the_spread_about_an_equilibrium():
    assert agrees(
        many("-> N: 40000; N ->: N; N(0) = 40000", 3, 10_000), 40_000, 40_000 * (1 - math.exp(-6))
    )


@pytest.mark.parametrize(
    ("lines", "species", "mean", "variance"),
    [
        ("N(t+1) = N + 0.4 N - 0.3 N", 0, 110, 40 + 21),
        ("N(t+1) = (1 + b - d) N; b = 0.4; d = 0.3", 0, 110, 40 + 21),
        ("N(t+1) = b N + (1 - d) N; b = 0.4; d = 0.3", 0, 110, 40 + 21),
        ("N(t+1) = N; N -> 2 N: 0.4 N; N ->: 0.3 N", 0, 110, 40 + 21),
        ("N(t+1) = N + r N; r = -0.2", 0, 80, 16),
        ("N(t+1) = N + 2 N (1 - N/80)", 0, 50, 50),  # deaths outnumber the adults
        ("N(t+1) = 1.1 N", 0, 110, 110),
        ("J(t+1) = 2 N; N(t+1) = 0.3 J + 0.9 N; J(0) = 100", 1, 120, 21 + 9),
        ("N(t+1) = 0.3 J + 0.9 N; J(t+1) = 2 N; J(0) = 100", 1, 200, 200),
        ("N(t+1) = N - 0.2 N - 0.3 N; M(t+1) = M + 0.3 N; M(0) = 5", 1, 35, 21),
        ("N(t+1) = N exp(-I/9); I(t+1) = I + N (1 - exp(-I/9)); I(0) = 9", 0, 36.788, 23.254),
        ("J(t+1) = 2 N; N(t+1) = 0.3 J + 0.5 N - 60; J(0) = 100", 1, 20, 21 + 10 * 2 / 3),
        ("N(t+1) = 0.9 N + 0.4 J; J(t+1) = 0.25 N; J(0) = 100", 0, 130, 9 + 24),
        ("N(t+1) = N - 0.2 N + poisson(0.2 N)", 0, 100, 16 + 20),
        ("N(t+1) = 3 N (1 - N/200)", 0, 150, 150),
        ("N(t+1) = binomial(N, 0.5) + poisson(10)", 0, 60, 35),
    ],
)
def test_in_a_generation_each_individual_lives_or_dies_once(lines, species, mean, variance):
    assert agrees(many(f"{lines}\nN(0) = 100", 1, chance="births"), mean, variance, species)


@pytest.mark.parametrize(
    ("lines", "mean", "variance"),
    [
        ("N(t+1) = N + normal(2, 3)", 108, 36),
        ("N(t+1) = N + lognormal(2, 0.5)", 108, 1),
        ("B = uniform(0, 6); N(t+1) = N + B + B", 124, 4 * 12),
        ("N(t+1) = N + uniform(0, 6) + uniform(0, 6)", 124, 4 * 6),
        ("b ~ uniform(0, 6); N(t+1) = N + b", 112, 16 * 3),
        ("b ~ normal(2, s); s = 3; N' = b", 108, 144),
        ("b ~ uniform(1, 3); -> N: b", 108, 16 / 3),
        ("N' = 0; every 1: N = N + poisson(3); every 1: N = N + poisson(3)", 124, 24),
        ("N' = r; r = 0; every 1 from 0: r = normal(1, 2)", 104, 16),
        ("B = poisson(5); N(t+1) = N + B; every 1: N = N - B + poisson(1)", 104, 4),
        ("N(t+1) = N + if(N > 0, poisson(1), poisson(-1))", 104, 4),
        ("N(t+1) = N + poisson(poisson(3))", 112, 24),
        ("T ~ uniform(0, 4); N' = r; r = 0; at T: r = 3", 106, 12),
    ],
)
def test_draws_have_their_mean_and_spread(lines, mean, variance):
    assert agrees(many(f"{lines}\nN(0) = 100", 4), mean, variance)


def test_births_and_noise_add_their_variances():
    result = many("N -> 2 N: N; N ->: N; N(0) = 100", 2, chance="both", sigma=0.2)
    assert agrees(result, 100, (100**2 + 200 / 0.04) * math.expm1(0.08))
    result = many("N(t+1) = 1.1 N; N(0) = 100", 1, chance="both", sigma=0.1)
    assert agrees(result, 110, 110 + 110**2 * math.expm1(0.01))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("N(t+1) = binomial(N, p); p = 1.5", r"binomial\(N, p\) cannot be drawn .* 10, 1.5"),
        ("N(t+1) = max(1, poisson(5 - N))", "mean cannot be negative"),
        ("r ~ normal(1, -1); N' = r", "deviation cannot be negative"),
        ("N' = 1; at 2: N = uniform(N, 0)", "t = 2: .* lower end first"),
        ("gain: -> N: 5 - N", "negative.* gain: -> N: 5 - N"),
        ("N(t+1) = N; -> N: 5 - N", "negative.* -> N: 5 - N"),
        ("-> N: 1e6 - N; -> N: 1e6", "t = 0.69.*negative"),  # reached by leaps
    ],
)
def test_what_cannot_be_drawn_ends_in_a_sentence(lines, words):
    with pytest.raises(lv.LvError, match=words):
        many(f"{lines}\nN(0) = 10", 5, 10)


def test_the_risk_of_a_level_counts_dips_between_rows():
    scenario = typed("N -> 2 N: 30 N; N ->: 30 N; N(0) = 20")
    moves = {1: lambda n: 30 * n * (n >= 15), -1: lambda n: 30 * n * (n >= 15)}
    risk = master_equation(20, moves, 400, 0.2)[14]
    result = finish(run_ensemble(scenario, 4000, 0.2, Watch("N", 15)))
    assert within_error(result.risk[-1], risk, risk * (1 - risk), 4000)
    # The logarithm is Brownian motion with no drift, so the reflection principle applies.
    noisy = linked("eq=N' = 0.5 N&start.N=100&chance=noise&sigma=1")
    risk = 2 * stats.norm.cdf(math.log(0.5) / 2)
    result = finish(run_ensemble(noisy, 10_000, 4, Watch("", 50)))
    assert within_error(result.risk[-1], risk, risk * (1 - risk), 10_000)


@pytest.mark.parametrize("runs", [1, 7, 200, 6000])
@pytest.mark.parametrize("lines", ["N(t+1) = lognormal(1, 1) N", "N(t+1) = poisson(N); N(0) = 3"])
def test_quantiles_are_those_of_the_runs(lines, runs):
    result = many(lines, 3, runs)
    for percent, values in result.quantiles.items():
        leeway = 0.3 * (runs > 256)
        low, high = np.percentile(result.finals[0], [percent - leeway, percent + leeway])
        assert low * (1 - 1e-12) <= values[0][-1] <= high * (1 + 1e-12)


def test_runs_that_are_added_later_go_on_from_the_earlier_ones():
    scenario = linked("model=sir")
    made = Runs(scenario, 30, 20, Watch())
    for count in (4, 30):
        finish(made.making(count))
    assert made.result() == lv.ensemble(scenario, 30, 20)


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


@pytest.mark.parametrize("kind", ["births", "noise", "both"])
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
