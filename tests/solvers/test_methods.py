import math

import numpy as np
import pytest

import lv
from lv.solvers.methods import METHODS, methods_for
from support import PRESETS, classic, linked, reference_rates, reference_run, reference_start, typed


@pytest.mark.parametrize(("model", "preset"), PRESETS)
def test_rk4_matches_an_independent_rk4(model, preset):
    scenario = lv.scenario(model, preset=preset, method="rk4")
    f, h, x = reference_rates(scenario), scenario.dt, reference_start(scenario)
    expected = [x]
    for _ in range(1500):
        k1 = f(0, x)
        k2 = f(0, x + h / 2 * k1)
        k3 = f(0, x + h / 2 * k2)
        x = x + h / 6 * (k1 + 2 * k2 + 2 * k3 + f(0, x + h * k3))
        expected.append(x)
    np.testing.assert_allclose(
        np.array(list(lv.run(scenario, 1500 * h)))[:, 1:], expected, rtol=1e-9
    )


@pytest.mark.parametrize(("model", "preset"), PRESETS)
def test_accurate_matches_scipy_between_its_steps(model, preset):
    scenario = lv.scenario(model, preset=preset, method="accurate")
    rows = np.array(list(lv.run(scenario, 30, every=0.37)))
    np.testing.assert_allclose(rows[:, 1:], reference_run(scenario, rows[:, 0]), rtol=1e-6)


@pytest.mark.parametrize(
    ("method", "order"), [("euler", 1), ("rk2", 2), ("rk4", 4), ("symplectic", 2)]
)
def test_measured_order(method, order):
    exact = reference_run(lv.scenario("classic"), [5.0])[0]
    finals = [lv.run(lv.scenario("classic", method=method, dt=dt), 5).final for dt in (0.01, 0.005)]
    coarse, fine = (np.linalg.norm(final - exact) for final in finals)
    assert math.log2(coarse / fine) == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize(("method", "error"), [("rk2", 1e-3), ("rk4", 1e-7), ("accurate", 1e-8)])
def test_time_enters_each_stage(method, error):
    run = lv.run(typed("x' = cos(t) x").with_setting("method", method), 3.01, every=0.5)
    np.testing.assert_allclose(run["x"], np.exp(np.sin(run["t"])), rtol=error)


def test_detest_b1():
    scenario = typed("x' = 2(x - x y)", "y' = -(y - x y)", start={"y": 3})
    final = lv.run(scenario.with_setting("method", "accurate"), 20).final
    assert final == pytest.approx((0.6761876008576667, 0.1860816099640036), abs=1e-7)


def test_symplectic_keeps_v_bounded():
    run = lv.run(lv.scenario("classic", method="symplectic"), 10_000)
    n, p = np.array(run["N"]), np.array(run["P"])
    drift = np.abs(0.03 * n - 0.7 * np.log(n) + 0.06 * p - 1.1 * np.log(p) + 3.259163)
    assert drift.max() < 2e-4
    assert drift[-3000:].max() < 1.01 * drift[:3000].max()


def test_symplectic_is_offered_only_where_it_applies():
    offered = {
        m.id for m in lv.catalogue() if "symplectic" in methods_for(lv.Scenario.of(m).system)
    }
    assert {"classic", "holling"} <= offered
    assert not {"dynamic", "competition"} & offered
    with pytest.raises(lv.LvError, match="needs two species"):
        lv.scenario("dynamic", method="symplectic")
    assert (
        lv.scenario("holling", method="symplectic").with_value("response", "2").method == "accurate"
    )


def test_tiny_populations_keep_their_relative_accuracy():
    run = lv.run(classic(0.1, 0.02, 0.4, 0.02, (100, 50), method="accurate"), 140)
    assert min(run["N"] + run["P"]) == pytest.approx(1.60e-7, rel=0.01)


@pytest.mark.parametrize("method", ["euler", "rk2", "rk4", "accurate"])
def test_eight_species(method):
    scenario = typed(*(f"x{i}' = -{i + 1} x{i} / 8" for i in range(8)))
    final = lv.run(scenario.with_setting("method", method).with_setting("dt", "0.001"), 1).final
    assert final == pytest.approx([math.exp(-(i + 1) / 8) for i in range(8)], rel=1e-3)


@pytest.mark.parametrize("method", ["rk4", "accurate"])
def test_blow_up_stops_and_keeps_the_run(method):
    run = lv.run(lv.scenario(equations=["x' = x^2"], method=method, dt=0.03), 5)
    assert run.events.stop.cause == "overflow"
    assert run.events.stop.time == pytest.approx(1, abs=0.07)
    assert run["x"][10] == pytest.approx(1 / 0.7)
    assert all(map(math.isfinite, run.flat))


@pytest.mark.parametrize("method", ["rk4", "accurate"])
@pytest.mark.parametrize("rate", ["1/(x - 1)", "sqrt(-x)", "ln(x - 2)", "(-x)^0.5", "-sqrt(1 - t)"])
def test_undefined_equations_stop_with_a_reason(method, rate):
    stop = lv.run(typed(f"x' = {rate}").with_setting("method", method), 5).events.stop
    assert "no value" in stop.sentence()


def test_a_singular_system_stops_with_a_reason():
    run = lv.run(linked("eq=x' = -1/x&signed=1&method=accurate"), 10)
    assert run.events.stop.time == pytest.approx(0.5)
    assert run.events.stop.cause == "stiff"


def test_the_clamp_is_recorded():
    run = lv.run(lv.scenario("classic", preset="prey-crash", method="euler", dt=0.5), 5)
    assert run.events.clamped == {0: 0.5}
    assert min(run["N"]) == 0


def test_accurate_holds_a_harvested_population_at_zero():
    run = lv.run(linked("eq=x' = x - 5&method=accurate"), 2)
    assert run.events.clamped[0] == pytest.approx(math.log(1.25), abs=1e-8)
    assert run.final == (0,)


@pytest.mark.parametrize("method", METHODS)
def test_threshold_keeps_a_population_extinct(method):
    run = lv.run(classic(2, 0.5, 0.6, 0.2, (50, 20), method=method, threshold=1, dt=0.01), 100)
    assert run.final == (0, 0)
    assert run.events.extinct[0] < run.events.extinct[1]


@pytest.mark.parametrize("method", METHODS)
def test_rows_are_even_and_end_exactly(method):
    scenario = lv.scenario("classic", method=method)
    sparse = lv.run(scenario, 1.01, every=0.25)
    assert sparse["t"] == [0, 0.25, 0.5, 0.75, 1.0, 1.01]
    assert sparse.final == pytest.approx(lv.run(scenario, 1.01).final, rel=1e-12)
    assert lv.run(scenario, 0)["t"] == [0]
