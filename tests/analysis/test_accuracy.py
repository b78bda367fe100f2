import numpy as np
import pytest

import lv
from lv.analysis.accuracy import AccuracyCheck
from lv.analysis.comparison import compare_methods
from lv.jobs import finish
from support import PRESETS, classic, linked, reference_run


def warnings(scenario, until=None):
    return " ".join(lv.warnings(scenario, lv.run(scenario, until)))


@pytest.mark.parametrize(("model", "preset"), PRESETS)
def test_no_preset_shows_step_error(model, preset):
    assert "error" not in warnings(lv.scenario(model, preset=preset))


def test_the_time_given_is_when_the_difference_shows():
    scenario = linked("method=rk2&dt=0.1")
    check = AccuracyCheck(scenario)
    finish(check.look(80))
    rows = np.array(list(lv.run(scenario, 80)))
    exact = reference_run(scenario, rows[:, 0])
    shows = (np.abs(rows[:, 1:] - exact) > 0.02 * np.maximum.accumulate(exact)).any(axis=1)
    assert check.parts_at == rows[shows.argmax(), 0] > 0


def test_step_error_is_told_from_chaos():
    assert "chaos has magnified" in warnings(linked("model=food-chain"), 5000)
    assert "method's error" in warnings(linked("model=food-chain&method=euler"))


def test_less_than_one_individual():
    scenario = classic(2, 0.5, 0.6, 0.2, (50, 20), method="accurate")
    assert "The equations recover from" in warnings(scenario, 100)
    assert "e−9" in warnings(scenario, 100) or "e−10" in warnings(scenario, 100)
    with_threshold = warnings(scenario.with_setting("threshold", "1"), 100)
    assert "set to zero" in with_threshold
    assert "recover" not in with_threshold
    assert warnings(linked("model=cyclic")) == ""
    assert "error" not in warnings(linked("preset=prey-crash&threshold=1"))


def test_a_run_that_cannot_be_checked_says_so():
    assert "could not be checked past t = 0.5" in warnings(
        linked("eq=x' = -1/x&signed=1&method=rk4")
    )


def test_the_comparison_measures_each_order():
    comparison = finish(compare_methods(linked("")))
    orders = [comparison.order(method) for method in ("euler", "rk2", "rk4", "symplectic")]
    assert orders == pytest.approx([1, 2, 4, 2], abs=0.1)
    assert len(comparison.runs) == 5
