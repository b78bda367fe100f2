"""Every part of lv must tell the same story about the same scenario."""

import itertools
import random

import pytest

import lv
from lv.experiments.fitting.score import score
from lv.jobs import finish
from lv.state.preview import preview
from lv.state.replay import replay
from support import linked, random_model, typed

PULSE = typed("N' = r N (1 - N/100) - N exp(-(t - 60)^2)", start={"N": 100}, r=0.1)
NEWCOMER = "eq=N' = 0.5 N (1 - N/100)&start.N=0.5&threshold=1&chance=noise&sigma=0.6"
ON_A_MAP = {
    "equilibrium": "steady",
    "unbounded": "unbounded",
    "quasi-periodic": "oscillating",
    **dict.fromkeys(["neutral cycle", "limit cycle", "forced cycle", "chaos"], "oscillating"),
}


def test_every_solver_sees_a_late_pulse_and_rk4_is_not_blamed():
    assert lv.run(PULSE, 62, every=62).final == pytest.approx((20.5965245,), abs=1e-6)
    rk4 = PULSE.with_setting("method", "rk4")
    run = lv.run(rk4, 62)
    assert run.final == pytest.approx((20.5965245,), abs=1e-5)
    assert lv.warnings(rk4, run) == []
    assert preview(PULSE).extent.low[0] == pytest.approx(min(lv.run(rk4, 80)["N"]), rel=1e-3)


def test_an_ensemble_loses_a_newcomer_as_often_as_the_page_does():
    newcomer = linked(NEWCOMER)
    runs = (finish(replay(newcomer.with_setting("seed", str(seed)), 10)) for seed in range(400))
    on_the_page = sum(not run.stochastic.state[0] for run in runs) / 400
    assert 0.1 < on_the_page < 0.35
    assert lv.ensemble(newcomer, 4000, 10).extinct[0][-1] == pytest.approx(on_the_page, abs=0.08)


@pytest.mark.parametrize("loss", ["squares", "log"])
@pytest.mark.parametrize("threshold", [1, 5, 7])
def test_a_fit_and_the_score_share_the_threshold(threshold, loss):
    fit = lv.fit(
        lv.scenario("classic", threshold=threshold),
        lv.read_table("hare-lynx"),
        loss=loss,
        resamples=0,
    )
    assert score(fit.scenario, fit.observations, loss) == pytest.approx(fit.sse, rel=1e-6)
    free = {"squares": 594.745, "log": 2.01866}[loss]
    limited = any("threshold limits" in warning for warning in fit.warnings)
    assert (
        limited
        == (fit.sse > 1.0001 * free)
        == (threshold == 7 or (threshold, loss) == (5, "squares"))
    )
    assert 0.9999 * free < fit.sse < 1.5 * free
    assert not lv.run(fit.scenario, 20).events.extinct


@pytest.mark.parametrize("kind", ["births", "noise"])
def test_run_plays_the_scenarios_chance_as_the_page_does(kind):
    scenario = linked(f"chance={kind}&seed=3")
    run = lv.run(scenario, 6)
    assert run.flat == pytest.approx(list(finish(replay(scenario, 6)).stochastic_history.rows))
    assert run.final != pytest.approx(lv.run(linked(""), 6).final, rel=1e-3)
    assert lv.run(scenario, 6, every=0.7).final == run.final
    assert "chance in it, from seed 3" in lv.warnings(scenario, run)[0]


def assert_cells_agree(scenario, *spans):
    """Gives how many cells both the map and the analysis decided."""
    result, decided = lv.sweep(scenario, *spans), 0
    places = itertools.product(result.up.values, result.across.values)
    for (y, x), code in zip(places, result.codes, strict=True):
        cell, here = result.fates[code], result.up.applied(result.across.applied(scenario, x), y)
        outcome = lv.analyse(here).outcome
        if "undecided" in (cell.kind, outcome.kind):
            continue
        decided += 1
        assert cell.kind == ON_A_MAP[outcome.kind], (x, y)
        if outcome.rest and not scenario.model.signed:
            assert cell.present == tuple(map(bool, outcome.rest)), (x, y)
        if outcome.rest and cell.rest:
            assert cell.rest == pytest.approx(outcome.rest, rel=1e-4, abs=1e-6), (x, y)
        assert not any(cell.present[i] for i in outcome.lost if not scenario.model.signed), (x, y)
    return decided


@pytest.mark.parametrize(
    ("link", "across", "up", "least"),
    [
        ("model=holling&preset=stable", ("K", 14.99, 15.01, 5), ("N", 2.5001, 40, 3), 12),
        ("model=holling&preset=stable&threshold=0.1", ("K", 2, 30, 6), ("h", 0, 0.9, 4), 24),
        ("model=competition&preset=founder", ("N1", 0, 90, 4), ("N2", 0, 90, 4), 16),
        ("model=food-chain", ("b1", 2, 3, 3), ("d2", 0.01, 0.05, 3), 8),
        ("model=cyclic", ("a", 0.5, 1.5, 3), ("b", 0.5, 1.5, 3), 6),
    ],
)
def test_a_cell_and_its_analysis_agree(link, across, up, least):
    assert assert_cells_agree(linked(link), across, up) >= least


def test_they_agree_on_random_models():
    models = (random_model(random.Random(seed)) for seed in range(200, 225))
    assert sum(assert_cells_agree(m, ("r", -0.5, 2, 2), ("x", 0.1, 3, 2)) for m in models) > 40
