import math

import numpy as np
import pytest

import lv
from lv.analysis import portrait
from support import linked, reference_rates, typed

XS, YS = np.linspace(0.01, 60, 121).tolist(), np.linspace(0.01, 40, 121).tolist()
SQUARE = np.linspace(-2.01, 2.02, 121).tolist()


@pytest.mark.parametrize("species", [0, 1])
@pytest.mark.parametrize(
    "link",
    [
        "",
        "model=dynamic&set.m=0.01",
        "model=competition&preset=founder",
        "model=holling&preset=enrichment&set.response=3",
        "model=mutualism&preset=obligate",
    ],
)
def test_growth_is_zero_on_a_nullcline(link, species):
    scenario = linked(link)
    lines = portrait.nullcline(scenario.problem, species, XS, YS)
    points = [p for line in lines for p in line if min(p) > 0]
    assert len(points) > 20
    assert max(abs(reference_rates(scenario)(0, p)[species] / p[species]) for p in points) < 1e-4


def test_a_curved_nullcline_is_one_closed_line():
    problem = typed("x' = x^2 + y^2 - 1", "y' = 1", signed=True).problem
    (circle,) = portrait.nullcline(problem, 0, SQUARE, SQUARE)
    assert circle[0] == circle[-1]
    assert [math.hypot(*p) for p in circle] == pytest.approx([1] * len(circle), abs=1e-4)


@pytest.mark.parametrize("rate", ["y - 1/(x - 1)", "y^3 - 1/(x - 1)^3"])
def test_a_pole_is_not_a_nullcline(rate):
    lines = portrait.nullcline(
        typed(f"x' = {rate}", "y' = 1", signed=True).problem, 0, SQUARE, SQUARE
    )
    assert len(lines) == 2
    assert all(y * (x - 1) == pytest.approx(1, abs=1e-3) for line in lines for x, y in line)


@pytest.mark.parametrize("name", "xy")
@pytest.mark.parametrize(
    ("rate", "zeros"),
    [
        ("tan(2 u) - 1", [-3 * math.pi / 8, math.pi / 8, 5 * math.pi / 8]),
        ("ln(u) + 1", [1 / math.e]),
        ("u^2 + 1", []),
    ],
)
def test_a_rate_of_one_variable_has_a_straight_nullcline_at_each_zero(rate, zeros, name):
    problem = typed(f"x' = {rate.replace('u', name)}", "y' = 1", signed=True).problem
    lines = portrait.nullcline(problem, 0, SQUARE, SQUARE)
    assert len(lines) == len(zeros)
    for line, zero in zip(lines, zeros, strict=True):
        across, along = np.transpose(line)[:: 1 if name == "x" else -1]
        assert across == pytest.approx(zero, abs=1e-4)
        assert along.tolist() == SQUARE


def test_the_separatrix_divides_the_winners():
    scenario = linked("model=competition&preset=founder")
    saddle = lv.analyse(scenario).equilibria.points[0]
    lines = portrait.separatrices(scenario.problem, saddle, (0, 80), (0, 80), incoming=True)
    assert len(lines) == 2
    for line in lines:
        x, y = min(line, key=lambda p: abs(math.dist(p, saddle.state) - 20))
        for nudge, rest in [(1.001, (75, 0)), (0.999, (0, 65))]:
            start = scenario.with_start("N1", x * nudge).with_start("N2", y)
            assert lv.analyse(start).outcome.rest == pytest.approx(rest)


def test_level_curves_are_level():
    conserved = lv.analyse(linked("")).conserved
    lines = portrait.level_curves(conserved, XS, YS)
    assert len(lines) >= 7
    assert all(np.ptp([conserved.at(p) for p in line]) < 0.01 for line in lines)
