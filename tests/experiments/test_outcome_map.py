import itertools
import operator
import pickle

import pytest
from scipy.integrate import solve_ivp

import lv
from lv.analysis.outcome.classification import Attractor
from lv.experiments.outcome_map import outcome_map
from lv.jobs import finish
from lv.state.ranges import ParameterRange
from support import reference_rates, typed

pytestmark = pytest.mark.filterwarnings("error")
BOTH, FIRST, SECOND = (True, True), (True, False), (False, True)
UNDECIDED = Attractor("undecided")


def cells(scenario, across, up):
    result = finish(outcome_map(scenario, ParameterRange(*across), ParameterRange(*up)))
    places = itertools.product(result.up.values, result.across.values)
    return [(x, y, result.fates[code]) for (y, x), code in zip(places, result.codes, strict=True)]


def kinds(*arguments):
    return {attractor.kind for _x, _y, attractor in cells(*arguments)}


def test_competition_follows_the_inequalities():
    for a12, a21, attractor in cells(
        lv.scenario("competition"), ("alpha12", 0, 2, 60), ("alpha21", 0, 2, 50)
    ):
        margins = 75 / 65 - a12, 65 / 75 - a21
        if min(map(abs, margins)) > 0.01:
            invades = tuple(margin > 0 for margin in margins)
            assert attractor.kind == "steady"
            assert attractor.present in ([invades] if any(invades) else [FIRST, SECOND])


def test_the_founder_basins_agree_with_scipy():
    scenario = lv.scenario("competition", preset="founder")
    for x, y, attractor in cells(scenario, ("N1", 0, 100, 9), ("N2", 0, 90, 8)):
        end = solve_ivp(reference_rates(scenario), (0, 300), (x, y), rtol=1e-8).y[:, -1]
        assert attractor == Attractor("steady", tuple(end > 1))


def test_the_holling_map_has_the_hopf_line():
    scenario = lv.scenario("holling", preset="limit-cycle")
    for k, h, attractor in cells(scenario, ("K", 1, 100, 40), ("h", 0.02, 0.85, 30)):
        prey = 2 / (1 - h)
        hopf = 2 * prey + 2 / h
        expected = Attractor("oscillating" if k > hopf else "steady", BOTH if k > prey else FIRST)
        assert attractor == expected, (k, h)


@pytest.mark.parametrize("most", [300, 1e4, 1e6])
def test_a_slow_spiral_is_not_a_cycle(most):
    found = kinds(lv.scenario("dynamic"), ("K", 40, most, 8), ("alpha", 0.1, 2, 8))
    assert found - {"undecided"} == {"steady"}


def test_deep_cycles_are_extinctions_only_with_a_threshold():
    spans = ("N", 20, 24, 2), ("P", 26, 60, 2)
    for threshold, attractor in (
        (0, Attractor("oscillating", BOTH)),
        (0.01, Attractor("steady", (False, False))),
    ):
        scenario = lv.scenario("classic", preset="prey-crash", threshold=threshold)
        assert {found for _x, _y, found in cells(scenario, *spans)} == {attractor}


def test_heteroclinic_turns_are_undecided():
    assert kinds(lv.scenario("cyclic"), ("a", 0.7, 0.9, 4), ("b", 1.35, 2, 4)) == {"undecided"}


def test_chaos_oscillates_and_a_starved_top_predator_is_lost():
    for _b1, d2, attractor in cells(
        lv.scenario("food-chain"), ("b1", 2.9, 3, 2), ("d2", 0.01, 0.06, 2)
    ):
        assert attractor == Attractor("oscillating", (True, True, d2 == 0.01))


@pytest.mark.parametrize("damping", [0.25, 0.02])
def test_two_wells_are_told_apart(damping):
    scenario = typed("x' = v", "v' = x - x^3 - c*v", signed=True, c=damping)
    found = [attractor for _x, _v, attractor in cells(scenario, ("x", -2, 2, 10), ("v", -2, 2, 10))]
    assert {attractor.kind for attractor in found} == {"steady"}
    assert {(round(attractor.rest[0], 6), attractor.rest[1]) for attractor in found} == {
        (-1, 0),
        (1, 0),
    }
    accurate = scenario.with_setting("method", "accurate")
    for x, v, attractor in cells(scenario, ("x", -2, 2, 9), ("v", -2.1, 2, 9)):
        end = lv.run(accurate.with_start("x", x).with_start("v", v), 1000, every=1000).final
        assert attractor.rest == pytest.approx(end, abs=1e-3)


def test_an_epidemic_ends_on_a_line_of_equilibria():
    found = cells(lv.scenario("sir"), ("S", 100, 1000, 5), ("I", 1, 50, 5))
    assert {attractor for _s, _i, attractor in found} == {Attractor("steady", (True, False, True))}


def test_too_large_a_catch_empties_the_stock():
    scenario = typed("x' = r*x*(1 - x/10) - H", start={"x": 8}, r=1, H=1)
    for r, catch, attractor in cells(scenario, ("r", 0.1, 2, 7), ("H", 0, 5, 7)):
        assert attractor == Attractor("steady", (catch <= 2.5 * r,))


def test_seasons():
    scenario = typed("x' = x*(r + a*sin(t) - x)", r=1, a=1)
    for r, a, attractor in cells(scenario, ("r", -1, 1, 6), ("a", 0, 1, 3)):
        assert attractor == Attractor("oscillating" if r > 0 and a else "steady", (r > 0,))


def test_predators_never_last_without_prey():
    scenario = lv.scenario("holling", values={"response": "2"})
    found = {
        attractor for _h, _r, attractor in cells(scenario, ("h", 0.09, 1, 11), ("r", 0.1, 2, 12))
    }
    assert found - {UNDECIDED} == {Attractor("unbounded")}


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        (["x' = a*x^2 + b"], {"unbounded"}),
        (["x' = a/(b + 20 - x)"], {"undecided"}),
        (["x' = sqrt(-a - b*x)"], {"undecided"}),
        (["x' = 1e12*(y - x)", "y' = a*y + b"], {"unbounded"}),
        ([f"x{i}' = x{i}*(a - x{i} - b*x{(i + 1) % 8}/4)" for i in range(8)], {"steady"}),
    ],
)
def test_hard_models(equations, expected):
    assert kinds(typed(*equations, a=1, b=1), ("a", 1, 2, 3), ("b", 1, 2, 3)) == expected


def test_pictures_go_from_coarse_to_fine_as_plain_values():
    spans = ParameterRange("alpha12", 0, 2, 50), ParameterRange("alpha21", 0, 2, 40)
    reports = list(outcome_map(lv.scenario("competition"), *spans))
    reports = list(filter(None, reports))
    shares, pictures = [r.share for r in reports], [r.partial for r in reports if r.partial]
    assert shares == sorted(shares)
    assert shares[-1] <= 1
    final = finish(outcome_map(lv.scenario("competition"), *spans))
    labels = [[picture.fates[code] for code in picture.codes] for picture in (*pictures, final)]
    wrong = [sum(map(operator.ne, early, labels[-1])) for early in labels]
    assert 400 > wrong[0] > wrong[1] > wrong[2] > 0
    assert b"numpy" not in pickle.dumps(reports)


def test_a_closed_epidemic_with_seasons_lasts_if_its_mean_contact_is_high_enough():
    new = "(b + 0.5 sin(2 pi t)) S I/100"
    scenario = typed(f"S' = I - {new}", f"I' = Y ({new} - I)", "S(0) = 99", b=1, Y=1)
    for b, share, attractor in cells(scenario, ("b", 0.8, 2, 8), ("Y", 0.5, 2, 4)):
        lasts = b * (99 + 1 / share) > 100
        assert attractor == (
            Attractor("oscillating", BOTH) if lasts else Attractor("steady", FIRST)
        )
