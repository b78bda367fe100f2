import pytest

import lv
from lv.state.editing import with_equations
from lv.state.ranges import range_holding
from lv.state.sizes import in_units

PREDATORS = "P' = delta N P - gamma P"


def edited(*lines):
    return with_equations(lv.scenario("classic"), lines, signed=False)


@pytest.mark.parametrize(
    "lines",
    [
        ("N' = alpha N (1 - N/K) - beta N P", PREDATORS),
        ("N' = alpha N - c N^2 - beta N P", PREDATORS),
        ("N' = alpha N (1 - N/K)(N/A - 1) - beta N P", "P' = -gamma P"),
        ("N' = alpha N (1 - N/K) - beta N P/(1 + h N)", "P' = delta N P/(1 + h N) - gamma P"),
        ("N' = alpha N - beta N P + m", "P' = delta N P - gamma P - q P^2"),
        ("N' = r N (1 - N/K) - a N P", "P' = -d P + b N P"),
        ("N' = alpha N (1 - N/K) - beta N P - h N step(t - T)", PREDATORS),
    ],
)
def test_new_names_leave_the_prey_alive_and_in_view(lines):
    scenario = edited(*lines)
    prey = lv.run(scenario, 80)["N"]
    assert scenario.values.get("K", 100) > scenario.start["N"] == 40
    assert 5 < max(prey[-500:]) < 500


def test_a_value_that_is_given_or_kept_is_not_changed():
    scenario = edited("N' = alpha N (1 - N/K) - c N", "K = 7", "Z' = N - Z")
    assert (scenario.values["K"], scenario.values["alpha"]) == (
        7,
        lv.scenario("classic").values["alpha"],
    )
    assert scenario.start == {"N": 40, "Z": 10}


@pytest.mark.parametrize("model", ["classic", "dynamic", "holling", "competition", "harvest"])
def test_a_model_in_other_units_runs_the_same(model):
    scenario = lv.scenario(model)
    factors = dict(zip(scenario.system.species, (800, 3e4), strict=True))
    scaled = lv.run(in_units(scenario, factors), 10).final
    expected = [
        x * factor for x, factor in zip(lv.run(scenario, 10).final, factors.values(), strict=True)
    ]
    assert scaled == pytest.approx(expected, rel=1e-3)


def test_numbers_in_the_equations_cannot_take_up_a_change_of_units():
    assert in_units(lv.scenario(equations=["x' = r x (1 - x)"]), {"x": 10}) is None


@pytest.mark.parametrize("value", [0.0004, 0.0012, 7, 3e-9, 45_000])
def test_one_step_of_a_slider_is_a_small_change_to_a_typed_value(value):
    low, high, step = range_holding((0.001, 0.2, 0.001), value)
    assert 0 < low < value < high
    assert step <= value / 10
