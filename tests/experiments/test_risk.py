"""Risks and their crossings, against the closed form of a birth-death process."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import lv
from lv.experiments.plans import plan_study, with_changes
from lv.experiments.results import Watch, share_of
from lv.experiments.risk import crossings, run_study

BIRTH_DEATH = lv.scenario(equations=["N' = b N - d N; b = 1; d = 0.8; N(0) = 6"])
UNTIL = 3


def extinct(n=6, d=0.8):
    """Kendall's (1948) chance that n individuals have no descendants at UNTIL."""
    growth = math.exp((1 - d) * UNTIL)
    return (d * (growth - 1) / (growth - d)) ** n


@pytest.mark.parametrize(
    ("vary", "exact"),
    [(("d", 0.3, 0.95, 6), lambda d: extinct(d=d)), (("N(0)", 1, 15, 8), extinct)],
)
def test_a_curve_and_its_crossing_are_those_of_the_closed_form(vary, exact):
    curve = lv.ensemble(BIRTH_DEATH, 4000, UNTIL, vary=vary).curve
    for x, risk in curve.points:
        assert abs(risk.value - exact(x)) < 4 * math.sqrt(exact(x) / 4000) + 1 / 4000
    (found,) = curve.crossings
    true = brentq(lambda x: exact(x) - 0.05, *vary[1:3])
    assert found.low < true < found.high < found.low + 0.15 * true


def test_a_start_in_individuals_is_varied_in_whole_ones():
    curve = lv.ensemble(BIRTH_DEATH, 50, UNTIL, vary=("N", 0.4, 5.5, 11)).curve
    assert [x for x, _risk in curve.points] == [1, 2, 3, 4, 5]


def test_the_intervals_hold_the_truth_as_often_as_they_say():
    true, risks, held = brentq(lambda d: extinct(d=d) - 0.05, 0.3, 0.95), 0, 0
    for seed in range(100):
        scenario = BIRTH_DEATH.with_setting("seed", str(seed))
        result = lv.ensemble(scenario, 200, UNTIL, vary=("d", 0.3, 0.95, 6))
        risks += result.risks[-1].low <= extinct() <= result.risks[-1].high
        held += any(found.low <= true <= found.high for found in result.curve.crossings)
    assert min(risks, held) >= 89  # of 100: a 95% interval has fewer once in 200 times


@pytest.mark.parametrize("runs", [50, 1000])
def test_wilsons_interval_covers_a_small_risk(runs):
    counts = np.random.default_rng(1).binomial(runs, 0.05, 4000)
    held = [share_of(int(n), runs).low <= 0.05 <= share_of(int(n), runs).high for n in counts]
    assert 0.935 < np.mean(held) < 0.975


def found_in(*counts):
    return crossings([(x, share_of(n, 1000)) for x, n in enumerate(counts)], 1000)


def test_wobbles_are_one_crossing_and_a_dip_is_two():
    (one,) = found_in(200, 48, 53, 47, 5)
    assert one.low < 1 < 3 < one.high < 4
    assert [math.floor(found.value) for found in found_in(200, 5, 200)] == [0, 1]
    assert found_in(200, 100, 55) == found_in(0, 1, 2) == []
    assert found_in(200, 48)[0].high == math.inf


def test_two_managements_each_have_their_own_risk():
    result = lv.ensemble(BIRTH_DEATH, 4000, UNTIL, compare="d = 0.9, N(0) = 3")
    risks = [each.risk[-1] for each in result.managements]
    assert risks == pytest.approx([extinct(), extinct(3, 0.9)], abs=0.025)


def test_the_curves_fill_in_after_the_ensembles():
    study = plan_study(BIRTH_DEATH, 500, UNTIL, vary=("d", 0.3, 0.95, 4), compare="N = 9")
    reports = [progress for progress in run_study(study) if progress]
    shares = [progress.share for progress in reports]
    assert shares == sorted(shares)
    assert shares[-1] <= 1
    seen = [(x.curve.runs, x.compared.curve.runs) for _share, x in reports if x]
    assert [*dict.fromkeys(seen)] == [
        *((runs, 0) for runs in (0, 100, 400, 500)),
        *((500, runs) for runs in (100, 400, 500)),
    ]


def test_changes_are_values_starts_and_events():
    changed = with_changes(BIRTH_DEATH, "b = 0,5, N(0) = 1,000, at 2: N = min(N, 5); d=0.1")
    assert (dict(changed.values), changed.start["N"]) == ({"b": 0.5, "d": 0.1}, 1000)
    assert [event.text for event in changed.events] == ["at 2: N = min(N, 5)"]
    assert with_changes(BIRTH_DEATH, "N = 0.001").chance.size == 1


@pytest.mark.parametrize(("model", "name"), [("sir", "I"), ("classic", "P"), ("leslie", "")])
def test_what_is_watched_unasked_is_there_at_the_start(model, name):
    assert plan_study(lv.scenario(model), 10, 5, below=0).watch == Watch(name, 0)


def test_a_value_at_which_a_draw_is_impossible_is_named():
    scenario = lv.scenario(equations=["N(t+1) = binomial(N, s); s = 0.9; N(0) = 20"])
    with pytest.raises(lv.LvError, match=r"^s = 1\.5: "):
        lv.ensemble(scenario, 10, 5, vary=("s", 0.5, 1.5, 3))
