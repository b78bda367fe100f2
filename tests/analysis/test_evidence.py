"""Claims that need a proof, and verdicts that need more than one run."""

import math

import pytest
from scipy.integrate import quad

import lv
from lv.analysis.ecology import doomed
from lv.analysis.messages.warnings import run_messages, search_message
from lv.analysis.portrait import equilibrium_lines
from support import typed


def analysed(equations, signed=False, **start):
    return lv.analyse(typed(*equations.split(";"), signed=signed, start=start))


def states(analysis):
    return sorted(point.state for point in analysis.equilibria.points)


@pytest.mark.parametrize(
    ("equations", "hopeless"),
    [
        ("N' = N (N/20 - 1)(1 - N/100)", []),
        ("N' = N (N/20 - 1)(1 - N/20.001)", []),
        ("N' = N (2 exp(-(N - 37)^2) - 1)", []),
        ("N' = -N (1 + N^2)", [0]),
        ("N' = N (1 - N) - N P; P' = P (0.3 N/(0.1 + 3 N) - 0.1)", [1]),
        ("N' = N (1 - N) - N P; P' = P (0.3001 N/(0.1 + 3 N) - 0.1)", []),
        ("N' = N (1 - N) - N P; P' = P (0.4 (1 - exp(-N)) - 0.5)", [1]),
        ("N' = N (1 - N) - N P; P' = P (0.6 (1 - exp(-N)) - 0.5)", []),
        ("A' = A (1 - A - B); B' = B (A - C - 0.1); C' = C (B/(1 + B) - 2)", [2]),
    ],
)
def test_cannot_persist_is_said_only_with_a_proof(equations, hopeless):
    assert doomed(typed(*equations.split(";")).problem) == hopeless


@pytest.mark.parametrize("unit", [1, 1e-4, 1e5])
def test_bisection_finds_all_crossings_of_two_conics_from_any_start(unit):
    # x^2 + y^2 = 25 and x y = 12, mixed so that neither equation is linear in anything.
    circle, hyperbola = f"((x/{unit})^2 + y^2 - 25)", f"(x y/{unit} - 12)"
    equations = f"x' = {circle} + {hyperbola}; y' = {circle} - 3 {hyperbola}"
    analysis = analysed(equations, signed=True, x=0.01, y=300)
    expected = [(-4 * unit, -3), (-3 * unit, -4), (3 * unit, 4), (4 * unit, 3)]
    assert states(analysis) == [pytest.approx(state, rel=1e-7) for state in expected]
    assert search_message(analysis.scenario, analysis.equilibria).startswith("There is no other")


def test_no_region_is_claimed_around_a_point_that_cannot_be_resolved():
    analysis = analysed("x' = x/sqrt(x^2 + y^2) - x; y' = y/sqrt(x^2 + y^2) - y + x", signed=True)
    assert not analysis.equilibria.within


def test_a_run_that_settles_far_out_adds_its_end_to_the_list():
    analysis = analysed("x' = y; y' = -0.1 y - sin(x)", signed=True, x=0, y=9)
    assert analysis.outcome.rest[0] > 20 * math.pi
    assert pytest.approx(analysis.outcome.rest) in states(analysis)
    assert "repeat with each 2π of x" in analysis.as_dict()["remarks"][0]


@pytest.mark.parametrize("contacts", ["b S I/1000", "b S I/(S + I + R)"])
def test_an_epidemic_with_a_constant_population(contacts):
    equations = f"S' = -{contacts} + 0.01 R", f"I' = {contacts} - 0.1 I", "R' = 0.1 I - 0.01 R"
    scenario = typed(*equations, start={"S": 999, "I": 1, "R": 0}, b=0.5)
    endemic, free = lv.analyse(scenario).equilibria.points
    assert (endemic.kind, free.kind) == ("stable spiral", "saddle")
    assert endemic.state == pytest.approx((200, 800 / 11, 8000 / 11))
    assert free.state == (1000, 0, 0)
    (threshold,) = lv.sweep(scenario, ("b", 0.02, 0.5, 4)).bifurcations
    assert threshold[:2] == ("transcritical", pytest.approx(0.1, rel=1e-5))
    assert threshold.state == pytest.approx((1000, 0, 0), abs=0.1)


def test_a_total_that_only_nearly_holds_is_not_used():
    assert not analysed("S' = -S I + I; I' = S I - 1.000001 I").equilibria.totals


@pytest.mark.parametrize(
    ("equation", "signed", "stability"),
    [
        ("x' = 0.37 x (1 - x/13) - 0.37 * 13/4", False, "stable from above"),
        ("x' = x^2", True, "stable from below"),
        ("x' = x^2", False, "unstable"),
        ("x' = -x^2", False, "stable"),
        ("x' = -x^3 + 3.3 x^2 - 3.63 x + 1.331", False, "stable"),
        ("x' = (x + 2)^5", True, "unstable"),
        ("x' = x abs(x)", True, None),
    ],
)
def test_zero_eigenvalues(equation, signed, stability):
    (point,) = analysed(equation, signed).as_dict()["equilibria"]
    assert (point["kind"], point["stability"]) == ("degenerate", stability)


@pytest.mark.parametrize(
    ("equations", "period"),
    [
        ("x' = x (1 - x/(5 + 2 cos(3 t)))", math.tau / 3),
        ("x' = x (1 - x) - 0.3 x sin(2 pi t)^2", 0.5),
        ("x' = 2 - x + sin(t) + sin(1.5 t)", 2 * math.tau),
        ("x' = 2 - x + sin(t) + sin(sqrt(2) t)", None),
    ],
)
def test_cycles_locked_to_forcing(equations, period):
    analysis = analysed(equations)
    assert analysis.outcome.kind == ("forced cycle" if period else "undecided")
    assert analysis.period == pytest.approx(period)
    assert not analysis.as_dict()["all_equilibria"]  # none was sought


def test_rotation_and_its_mean_period():
    analysis = analysed("x' = 1.2 - sin(x)", signed=True)
    assert analysis.outcome.kind == "rotation"
    exact = quad(lambda x: 1 / (1.2 - math.sin(x)), 0, math.tau)[0]
    assert analysis.period == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize(
    ("equations", "start", "kind"),
    [
        ("x' = y; y' = -4 x + sin(2 t)", {}, "unbounded"),
        ("x' = y; y' = -x + cos(1.001 t)", {}, "undecided"),
        ("x' = y; y' = -0.0001 y - sin(x)", {"y": 3}, "undecided"),
        ("x' = (y + x/5)(4 - x^2); y' = -x (1 - y^2)", {"x": 0.1, "y": 0}, "heteroclinic cycle"),
        ("x' = (y + x/3)(4 - x^2); y' = -x (1 - y^2)", {"x": 0.1, "y": 0}, "undecided"),
        ("x' = (y + x/2)(4 - x^2); y' = -x (1 - y^2)", {"x": 0.1, "y": 0}, "undecided"),
        ("x' = y; y' = x - x^3 - 0.01 y", {"x": 2, "y": 0}, "equilibrium"),
        ("x' = y; y' = x - x^3", {"x": 0, "y": 1e-3}, "neutral cycle"),
    ],
)
def test_escapes_and_loops_are_told_from_their_neighbours(equations, start, kind):
    assert analysed(equations, signed=True, **start).outcome.kind == kind


def test_an_invariant_line_is_not_said_to_be_crossed():
    mean = "x y + (x + y)(1 - x - y)"
    game = f"x' = x (1 - x - 3 y + {mean}); y' = y (3 x + 2 y - 2 + {mean})"
    outcome = analysed(game, x=0.35, y=0.3).outcome
    assert outcome.rest is None
    assert outcome.loop.saddles == {(0, 0), (0, 1), (1, 0)}


def test_joint_extinction_through_zero_over_zero():
    equations = "N' = N (1 - N) - 3 N P/(N + P); P' = N P/(N + P) - 0.3 P"
    assert analysed(equations).outcome.rest == (0, 0)


@pytest.mark.parametrize(("mu", "fragile"), [(-0.25, True), (-0.2, False)])
def test_a_half_stable_cycle_is_not_said_to_survive_a_nudge(mu, fragile):
    growth = f"({mu} + (x^2 + y^2) - (x^2 + y^2)^2)"
    analysis = analysed(f"x' = x {growth} - y; y' = y {growth} + x", signed=True, x=1, y=0)
    assert (analysis.outcome.kind, analysis.outcome.fragile) == ("limit cycle", fragile)


@pytest.mark.parametrize(
    ("equations", "span", "expected"),
    [
        ("x' = y; y' = (m - x^2) y - x", (-1, 1), "supercritical"),
        ("x' = m x - y + x y^2; y' = x + m y + y^3", (-1, 1), "subcritical"),
        ("x' = m x - y + x^2; y' = x + m y + x^2", (-0.3, 0.3), "supercritical"),
        ("x' = m x - y + x^2; y' = x + m y - x^2", (-0.3, 0.3), "subcritical"),
        ("x' = y; y' = m y - x", (-1, 1), None),
        ("x' = 10 (y - x); y' = m x - y - x z; z' = x y - (8/3) z", (20, 28), "subcritical"),
    ],
)
def test_hopf_points_are_named_as_the_textbooks_name_them(equations, span, expected):
    diagram = lv.sweep(typed(*equations.split(";"), signed=True, m=1), ("m", *span, 2))
    named = {diagram.criticality.get(b) for b in diagram.bifurcations if b.kind == "hopf"}
    assert named == {expected}


def test_a_diagram_shows_the_cycle_that_outlasts_its_hopf_point():
    growth = "(m + (x^2 + y^2) - (x^2 + y^2)^2)"
    equations = f"x' = x {growth} - y", f"y' = y {growth} + x"
    scenario = typed(*equations, signed=True, start={"x": 0.01, "y": 0}, m=0)
    found = lv.sweep(scenario, ("m", -0.42, 0.18, 7)).extremes
    assert [e.value for e in found] == pytest.approx([-0.22, -0.12, -0.02, 0.08, 0.18])
    for value, (turns, _y) in found:
        assert max(turns) ** 2 == pytest.approx(0.5 + math.sqrt(0.25 + value), rel=1e-4)


@pytest.mark.parametrize(
    ("equations", "method", "words", "remedy"),
    [
        ("N' = N (1 - N/100) - 30", "rk4", "collapsed", None),
        ("N' = N (N/20 - 1)(1 - N/100) - 90", "accurate", "collapsed", None),
        ("N' = 0.01 - 3 N", "euler", "method's error", "method"),
        ("N' = 3 N (1 - N/10) - 1", "euler", "method's error", "method"),
        ("N' = v; v' = -N", "rk4", "would have gone negative", "signed"),
        ("N' = -9.8 - N", "rk4", "would have gone negative", "signed"),
    ],
)
def test_advice_fits_the_cause(equations, method, words, remedy):
    scenario = lv.scenario(equations=equations.split(";"), start={"N": 80}, method=method, dt=0.5)
    message = run_messages(scenario, lv.run(scenario, 30).events)[0]
    assert words in message.text
    assert (message.remedy and message.remedy[1]) == remedy


@pytest.mark.parametrize(
    ("equations", "distance"),
    [
        ("x' = x (3 - x - y); y' = 2 y (3 - x - y)", lambda x, y: x + y - 3),
        ("x' = x (9 - x^2 - y^2); y' = y (9 - x^2 - y^2)", lambda x, y: math.hypot(x, y) - 3),
        ("x' = -x y; y' = x y - y", lambda _x, y: y),
    ],
)
def test_lines_of_equilibria_are_traced(equations, distance):
    samples = [k / 20 for k in range(1, 80)]
    lines = equilibrium_lines(typed(*equations.split(";")).problem, samples, samples)
    line = [point for line in lines for point in line]
    assert len(line) > 30
    assert max(abs(distance(*point)) for point in line) < 2e-3
