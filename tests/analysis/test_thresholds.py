"""Parameters that lie exactly on a bifurcation, as the round numbers of a slider often do."""

import pytest

import lv
from lv.analysis.outcome.classification import classify_many
from lv.jobs import finish
from support import typed

HARVEST = "N' = r N (1 - N/K) - E N"


@pytest.mark.parametrize(
    ("equations", "values", "start", "end"),
    [
        ([HARVEST], {"r": 0.3, "K": 70, "E": 0.3}, [50], [0]),
        ([HARVEST], {"r": 0.3, "K": 70, "E": 0.2999999}, [5], [70 / 3e6]),
        ([HARVEST], {"r": 1, "K": 0.001, "E": 0}, [1e12], [0.001]),
        (["p' = c p (1 - D - p) - e p"], {"c": 0.5, "D": 0.6, "e": 0.2}, [0.3], [0]),
        (["N' = N (1 - N/50) - 0.1 N P", "P' = 0.01 N P - 0.5 P"], {}, [20, 5], [50, 0]),
        (["S' = -b S I + g I", "I' = b S I - g I"], {"b": 0.001, "g": 0.1}, [90, 10], [100, 0]),
        (["S' = 0.1 - 0.3 S I - 0.1 S", "I' = 0.3 S I - (0.2 + 0.1) I"], {}, [0.9, 0.1], [1, 0]),
        (["x(t+1) = x (1 - x)"], {}, [0.3], [0]),
        (["N(t+1) = N exp(2 (1 - N/100))"], {}, [30], [100]),
        (["x(t+1) = 2 x (1 - y)", "y(t+1) = x"], {}, [0.3, 0.3], [0.5, 0.5]),
    ],
)
def test_a_run_that_closes_in_as_a_power_of_time_settles(equations, values, start, end):
    names = [equation[0] for equation in equations]
    scenario = typed(*equations, start=dict(zip(names, start, strict=True)), **values)
    assert lv.analyse(scenario).outcome.rest == pytest.approx(end, rel=1e-6, abs=0)


@pytest.mark.parametrize("pace", [1e-6, 1, 1e6])
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_units_do_not_change_the_verdict_on_a_threshold(pace, unit):
    equations = "N' = k N (1 - N/(50 u) - 0.1 P)", "P' = k P (0.01 N/u - 0.5)"
    scenario = typed(*equations, k=pace, u=unit, start={"N": 20 * unit, "P": 5})
    assert lv.analyse(scenario).outcome.rest == pytest.approx((50 * unit, 0), rel=1e-6, abs=0)


def test_a_marginal_point_that_runs_only_circle_is_not_settled_at():
    scenario = typed("x(t+1) = 0.5 x - y", "y(t+1) = x", signed=True)
    assert lv.analyse(scenario).outcome.kind != "equilibrium"


def test_a_cell_on_the_threshold_has_lost_its_species():
    problem = typed(HARVEST, r=0.5, K=100, E=0.5, start={"N": 10}).problem
    cells = finish(classify_many(problem, ["E"], [0.49, 0.5, 0.51]))
    assert [cell.present for cell in cells] == [(True,), (False,), (False,)]


@pytest.mark.parametrize(
    "rates",
    ["x - tanh(x)", "sinh(x) - x", "exp(x) - 1 - x", "ln(1 + x) - x", "tanh(y) - x;tanh(x) - y"],
)
def test_rounding_does_not_rule_out_a_multiple_root(rates):
    equations = [f"{x}' = {rate}" for x, rate in zip("xy", rates.split(";"), strict=False)]
    (point,) = lv.analyse(typed(*equations, signed=True)).equilibria.points
    assert (any(point.state), point.kind) == (False, "degenerate")


def test_with_a_delay_only_the_leading_root_makes_a_spiral():
    blowflies = typed("N' = 8 N(t - 15) exp(-N(t - 15)) - 0.175 N", start={"N": 3})
    kinds = [point.kind for point in lv.analyse(blowflies).equilibria.points]
    assert kinds == ["unstable spiral", "unstable node"]
