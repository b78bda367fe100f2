"""A diagram opens showing what happens, and says no less than it shows."""

import math

import pytest
from scipy.optimize import brentq

import lv
from lv.charts.builders.diagram import diagram_chart, diagram_remarks
from lv.charts.scene import Text
from lv.experiments.diagram import bifurcation_diagram
from lv.jobs import finish
from lv.state.ranges import ParameterRange
from support import marks, typed


def swept(scenario, name, low, high, count=21):
    return finish(bifurcation_diagram(scenario, ParameterRange(name, low, high, count)))


def test_a_branch_that_runs_to_a_pole_does_not_flatten_the_rest():
    crowded = typed("N' = N (1 - c N) - N P", "P' = P (N - 2)", c=0.3)
    chart = diagram_chart(swept(crowded, "c", 0, 1), 0)
    assert 0.05 < chart.axes[1].share(2) < 1


@pytest.mark.parametrize(
    ("model", "name", "low", "high", "where"),
    [("harvest", "e1", 0, 2, "e₁ = 1.1."), ("growth", "r", -1, 2, "r = 0.")],
)
def test_a_change_of_stability_with_no_name_is_still_told(model, name, low, high, where):
    (remark,) = diagram_remarks(swept(lv.scenario(model), name, low, high))
    assert f"changes its stability near {where}" in remark


def test_a_named_bifurcation_needs_no_remark_and_is_labelled_once_at_a_place():
    diagram = swept(lv.scenario("cyclic"), "a", 0.9, 1.1, 3)
    assert [point.kind for point in diagram.bifurcations] == ["transcritical"] * 3
    assert diagram_remarks(diagram) == []
    assert len(marks(diagram_chart(diagram, 0), Text)) == 2


def test_an_epidemic_settles_where_the_final_size_equation_says():
    scenario = lv.scenario("sir")
    diagram, gamma = swept(scenario, "beta", 0, 0.002), scenario.values["gamma"]
    assert len(diagram.rests) == 21
    for beta, (left, _infected, _recovered), _stability in diagram.rests:
        expected = brentq(lambda s, b=beta: s - 990 * math.exp(-b / gamma * (1000 - s)), 0, 990)
        assert left == pytest.approx(expected, abs=1e-3)
    assert diagram_chart(diagram, 0).axes[1].high > 990


def test_generations_that_grow_slowly_without_end_are_not_drawn_as_lasting():
    # The net reproductive rate is 1 at s1 = 2/7.
    diagram = swept(lv.scenario("leslie"), "s1", 0.28, 0.29, 3)
    assert [found.value for found in diagram.extremes] == [0.28, pytest.approx(0.285)]
