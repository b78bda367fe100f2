import itertools
import math
import random

import numpy as np
import pytest
from scipy.optimize import brentq

import lv
from lv.analysis.equilibria.search import find_equilibria
from lv.dynamics.stability import kind_of
from lv.jobs import finish
from support import typed


def found(scenario):
    return finish(find_equilibria(scenario.problem))


def assert_points(result, expected, rel=1e-8):
    """Exactly these states, each with its kind unless that is None."""
    assert len(result.points) == len(expected), ([p.state for p in result.points], expected)
    for state, kind in expected.items():
        (point,) = (p for p in result.points if p.state == pytest.approx(state, rel=rel, abs=0))
        assert point.kind == (kind or point.kind), state


def kind_by_numpy(rates, state):
    """From a Jacobian by complex steps, which has no truncation error."""
    x = np.array(state, float)
    slopes = np.array([rates(*step) for step in x + 1e-200j * np.eye(len(x))]).imag.T * 1e200
    matrix = np.diag(np.array(rates(*x)) * (x == 0)) + slopes * x[:, None]
    values = np.linalg.eigvals(matrix)
    if len(x) == 2 and values.imag.any():
        values = np.trace(matrix) / 2 + 1j * values.imag
    if not values.real.any():
        return "centre"
    if values.real.min() < 0 < values.real.max():
        return "saddle"
    shape = "spiral" if any(abs(values.imag) > 1e-7 * abs(values)) else "node"
    return f"{'stable' if values.real.max() < 0 else 'unstable'} {shape}"


# Each gives a model's per-capita rates, and its equilibria in closed form, feasible or not.


def harvest(alpha, beta, gamma, delta, e1=0, e2=0):
    def rates(n, p):
        return alpha - e1 - beta * p, delta * n - gamma - e2

    return rates, [((gamma + e2) / delta, (alpha - e1) / beta)]


def dynamic(alpha, beta, gamma, delta, K, m):
    def rates(n, p):
        return alpha * (1 - n / K) - beta * p, delta * n - gamma - m * p

    n = (gamma + m * alpha / beta) / (delta + m * alpha / (beta * K))
    return rates, [(K, 0), (n, alpha / beta * (1 - n / K))]


def competition(r1, r2, K1, K2, alpha12, alpha21):
    def rates(x, y):
        return r1 * (1 - (x + alpha12 * y) / K1), r2 * (1 - (y + alpha21 * x) / K2)

    det = 1 - alpha12 * alpha21
    return rates, [(K1, 0), (0, K2), ((K1 - alpha12 * K2) / det, (K2 - alpha21 * K1) / det)]


def holling(growth, response, r, K, theta, a, h, f, q):
    power, h = 2 if response == "3" else 1, 0 if response == "1" else h

    def grown(n):
        return r * (1 - {"exponential": 0, "logistic": n / K, "theta": (n / K) ** theta}[growth])

    def rates(n, p):
        risk = a * n ** (power - 1) / (1 + a * h * n**power)
        return grown(n) - risk * p, f * risk * n - q

    points = [] if growth == "exponential" else [(K, 0)]
    if f > q * h:
        n = (q / (a * (f - q * h))) ** (1 / power)
        points.append((n, n * grown(n) * f / q))
    return rates, points


def real_roots(polynomial):
    return [z.real for z in polynomial.roots() if not z.imag]


def mutualism(r1, r2, b1, b2, H, c):
    def rates(x, y):
        return r1 + b1 * y / (H + y) - c * x, r2 + b2 * x / (H + x) - c * y

    x = np.polynomial.Polynomial([0, 1])
    top, bottom = r2 * (H + x) + b2 * x, c * (H + x)
    inside = real_roots((r1 - c * x) * (H * bottom + top) + b1 * top)
    return rates, [(r1 / c, 0), (0, r2 / c), *((n, top(n) / bottom(n)) for n in inside)]


def food_chain(a1, b1, a2, b2, d1, d2):
    def rates(x, y, z):
        risk1, risk2 = a1 / (1 + b1 * x), a2 / (1 + b2 * y)
        return 1 - x - risk1 * y, risk1 * x - d1 - risk2 * z, risk2 * y - d2

    x, y = d1 / (a1 - b1 * d1), d2 / (a2 - b2 * d2)
    points = [(1, 0, 0), (x, (1 - x) * (1 + b1 * x) / a1, 0)]
    plants = real_roots(np.polynomial.Polynomial([1 - a1 * y, b1 - 1, -b1]))
    points += [(x, y, (a1 * x / (1 + b1 * x) - d1) * y / d2) for x in plants]
    return rates, points


def competitors(growth, matrix):
    size, points = len(growth), []
    for count in range(1, size + 1):
        for present in map(list, itertools.combinations(range(size), count)):
            point = np.zeros(size)
            point[present] = np.linalg.solve(matrix[np.ix_(present, present)], np.ones(count))
            points.append(tuple(point))
    return lambda *x: growth * (1 - matrix @ x), points


def cyclic(a, b):
    return competitors(np.ones(3), np.array([[1, a, b], [b, 1, a], [a, b, 1]]))


def four_competitors(**values):
    matrix = [[values.get(f"a{i}{j}", 1) for j in "1234"] for i in "1234"]
    return competitors(np.array([values[f"r{i}"] for i in "1234"]), np.array(matrix))


FORMS = itertools.product(["exponential", "logistic", "theta"], "123")
MODELS = [
    ("classic", harvest, {}),
    ("harvest", harvest, {}),
    ("dynamic", dynamic, {}),
    ("competition", competition, {}),
    ("mutualism", mutualism, {}),
    *(("holling", holling, {"growth": growth, "response": response}) for growth, response in FORMS),
    ("food-chain", food_chain, {}),
    ("cyclic", cyclic, {}),
    ("four-competitors", four_competitors, {}),
]


@pytest.mark.parametrize(("name", "closed_form", "choices"), MODELS)
def test_random_parameters_agree_with_closed_forms(name, closed_form, choices):
    draw, model = random.Random(f"{name}{choices}"), lv.scenario(name).model
    for _trial in range(40 if len(model.species) > 3 else 200):
        values = {q.name: draw.uniform(*q.slider[:2]) for q in model.parameters} | choices
        start = {q.name: draw.uniform(*q.slider[:2]) * (draw.random() > 0.1) for q in model.species}
        rates, points = closed_form(**values)
        feasible = [point for point in [(0,) * len(start), *points] if min(point) >= 0]
        result = found(lv.scenario(name, values=values, start=start))
        assert_points(result, {point: kind_by_numpy(rates, point) for point in feasible})
        assert not result.continuum


TYPE_II = {"growth": "logistic", "response": "2", "h": 0.2}
ORIGIN = {(0, 0): "saddle"}
EVEN = {"alpha12": 1, "alpha21": 1, "K1": 60, "K2": 60}


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("dynamic", {"K": 35}, ORIGIN | {(35, 0): "degenerate"}),
        ("dynamic", {"K": 35, "m": 0.1}, ORIGIN | {(35, 0): "degenerate"}),
        ("holling", TYPE_II | {"K": 15}, ORIGIN | {(15, 0): "saddle", (2.5, 2.5): "centre"}),
        ("holling", TYPE_II | {"K": 2.5}, ORIGIN | {(2.5, 0): "degenerate"}),
        (
            "holling",
            TYPE_II | {"K": 2.5, "growth": "theta", "theta": 0.4},
            ORIGIN | {(2.5, 0): "degenerate"},
        ),
        ("holling", TYPE_II | {"a": 0}, ORIGIN | {(75, 0): "stable node"}),
        ("holling", TYPE_II | {"f": 0}, ORIGIN | {(75, 0): "stable node"}),
        ("holling", TYPE_II | {"f": 0.02}, ORIGIN | {(75, 0): "stable node"}),
        ("holling", {"response": "2", "f": 0.07, "q": 0.1, "h": 0.7}, ORIGIN),
        ("holling", {"response": "3", "f": 0.02, "q": 0.1, "h": 0.2}, ORIGIN),
        ("holling", {"a": 0}, ORIGIN),
        ("holling", {}, ORIGIN | {(2, 2.4): "centre"}),
        (
            "competition",
            EVEN | {"K1": 70},
            {(0, 0): "unstable node", (70, 0): "stable node", (0, 60): "saddle"},
        ),
    ],
)
def test_exact_bifurcation_values(name, values, expected):
    result = found(lv.scenario(name, values=values))
    assert_points(result, expected)
    assert not result.continuum


def test_reference_eigenvalues():
    point = found(lv.scenario("dynamic")).points[0]
    assert point.eigenvalues == pytest.approx([-0.233333 + 0.422953j, -0.233333 - 0.422953j], 2e-6)
    assert np.allclose(point.jacobian, [[-0.8 * 35 / 60, -1.75], [0.02 * 20 / 3, 0]])


@pytest.mark.parametrize(
    ("scenario", "distance"),
    [
        (lv.scenario("competition", values=EVEN), lambda x, y: x + y - 60),
        (
            lv.scenario("competition", values=EVEN | {"alpha12": 0.8, "alpha21": 1.25, "K2": 75}),
            lambda x, y: x + 0.8 * y - 60,
        ),
        (lv.scenario("sir"), lambda s, i, r: i),
        (lv.scenario("holling", values=TYPE_II | {"q": 0}), lambda n, p: n),
        (lv.scenario("harvest", values={"e1": 1.1}), lambda n, p: p),
        (typed("x' = x(1 - x^2 - y^2)", "y' = 2y(1 - x^2 - y^2)"), lambda x, y: x * x + y * y - 1),
        (typed("x' = y - x", "y' = x - y", signed=True), lambda x, y: x - y),
        (typed("x' = max(0, 1 - x)"), lambda x: min(x - 1, 0)),
    ],
)
def test_lines_of_equilibria(scenario, distance):
    result = found(scenario)
    assert result.continuum
    assert [distance(*state) for state in result.continuum] == pytest.approx(
        [0] * len(result.continuum), abs=1e-8
    )
    on_it = [p.kind for p in result.points if abs(distance(*p.state)) <= 0.1]
    assert on_it == ["stable node"] if result.totals else set(on_it) <= {"degenerate"}


UP, DOWN, FLAT = "unstable node", "stable node", "degenerate"


@pytest.mark.parametrize("start", [0, 1e-4, 1, 37, 1e6])
@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("x(x/20 - 1)(1 - x/100)", {0: DOWN, 20: UP, 100: DOWN}),
        ("x(x/20 - 1)(1 - x/20.001)", {0: DOWN, 20: UP, 20.001: DOWN}),
        ("x(x/1e-9 - 1)(1 - x/1e12)", {0: DOWN, 1e-9: UP, 1e12: DOWN}),
        ("0.3x(1 - x/70) - 5.25", {35: FLAT}),
        ("0.3x(1 - x/70) - 5.2500001", {}),
        ("(x - 0.7)^3", {0.7: FLAT}),
        ("x^2", {0: FLAT}),
        ("1/(x - 2)", {}),
        ("1/(x - 2) - 1000", {2.001: DOWN}),
        ("x/(x - 0.3) + 1/(x - 0.3)^2", {}),
        ("1/(sqrt(x) - 2) - 100", {2.01**2: DOWN}),
        ("1/ln(x)", {}),
        ("x/(1 + x) - 1", {}),
        ("x exp(-x)", {0: UP}),
        ("x ln(50/x)", {50: DOWN}),
        ("ln(x/3)^2", {3: FLAT}),
        ("ln(x/3)^2 - 0.0001", {3 * math.exp(-0.01): DOWN, 3 * math.exp(0.01): UP}),
        ("sqrt(5 - x) - 0.1", {4.99: DOWN}),
        ("x(1 - sqrt(x/9))", {0: UP, 9: DOWN}),
        ("sqrt(x) - x", {0: FLAT, 1: DOWN}),
        ("min(x, 2) - x/2", {0: UP, 4: DOWN}),
    ],
)
def test_one_species(rate, expected, start):
    result = found(typed(f"x' = {rate}", start={"x": start}))
    assert_points(result, {(x,): kind for x, kind in expected.items()})
    assert not result.continuum


@pytest.mark.parametrize("power", ["2", "n"])
def test_spruce_budworm(power):
    draw, counts = random.Random(1), set()
    grid = np.geomspace(1e-3, 100, 20_000)
    for _trial in range(100):
        r, K = draw.uniform(0.3, 0.7), draw.uniform(4, 20)

        def rate(x, r=r, K=K):
            return r * (1 - x / K) - x / (1 + x * x)

        roots = [brentq(rate, *grid[i : i + 2]) for i in np.flatnonzero(np.diff(rate(grid) > 0))]
        equation = f"x' = r x (1 - x/K) - x x^({power} - 1)/(1 + x^{power})".replace("(2 - 1)", "1")
        expected = {(x,): kind for x, kind in zip([0, *roots], itertools.cycle([UP, DOWN]))}
        assert_points(found(typed(equation, "n = 2", r=r, K=K)), expected)
        counts.add(len(roots))
    assert counts == {1, 3}


WING = math.sqrt(72)


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        (["x' = y", "y' = x - x^3 - 0.2y"], ORIGIN | {(x, 0): "stable spiral" for x in (1, -1)}),
        (["x' = y", "y' = (1 - x^2)y - x"], {(0, 0): "unstable spiral"}),
        (["x' = y", "y' = -x - 2y"], {(0, 0): DOWN}),
        (["x' = y", "y' = x^2"], {(0, 0): FLAT}),
        (["x' = -1e8 x + y", "y' = x - y"], {(0, 0): DOWN}),
        (["x' = -1e8 x", "y' = -1e-8 y"], {(0, 0): DOWN}),
        (["x' = x - sin(x)"], {(0,): FLAT}),
        (["x' = x + y - 1", "y' = x + y - 2"], {}),
        (
            ["x' = x^2 + y^2 - 25", "y' = x^2 - y^2 - 7"],
            {(x, y): None for x in (4, -4) for y in (3, -3)},
        ),
        (["x' = -y - x(x^2 + y^2)", "y' = x - y(x^2 + y^2)"], {(0, 0): "centre"}),
        (
            ["x' = 10(y - x)", "y' = x(28 - z) - y", "z' = x y - 8/3 z"],
            {(x, x, 27 * bool(x)): "saddle" for x in (0, WING, -WING)},
        ),
    ],
)
def test_signed_systems(equations, expected):
    result = found(typed(*equations, signed=True))
    assert_points(result, expected)
    assert not result.continuum


@pytest.mark.parametrize("start", [0, 0.01, 3, 500])
def test_a_pendulum_lists_the_equilibria_nearest_zero(start):
    result = found(typed("x' = v", "v' = -sin(x)", signed=True, start={"x": start, "v": start}))
    assert_points(result, {(k * math.pi, 0): "saddle" if k % 2 else "centre" for k in range(-6, 7)})
    assert not result.exhaustive


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        (["x' = 1 - 4x + x^2 y", "y' = 3x - x^2 y"], {(1, 3): "unstable spiral"}),
        (["x' = y - 1", "y' = -x y"], {(0, 1): "centre"}),
        (["x' = y - x^2", "y' = 2x - 1 - y"], {(1, 1): FLAT}),
        (["x' = x(2 - x^2 - y^2)", "y' = y(x y - 1)"], ORIGIN | {(1, 1): FLAT, (2**0.5, 0): DOWN}),
        (["x' = x(1 - x^2 - y^2 - y)", "y' = y(x^2 - 1 - y^2 - y)"], ORIGIN | {(1, 0): FLAT}),
        (
            ["x' = x(1 - x) - x y/(x + y)", "y' = 2x y/(x + y) - y"],
            {(1, 0): "saddle", (0.5, 0.5): "stable spiral"},
        ),
        (
            ["x' = x(1 - x) - x y/(x + 1)", "y' = y(1 - y/x)"],
            {(1, 0): "saddle", ((5**0.5 - 1) / 2,) * 2: None},
        ),
        (["x' = x(1 - x) + sin(t)"], {}),
    ],
)
def test_other_populations(equations, expected):
    result = found(typed(*equations))
    assert_points(result, expected, rel=1e-7)
    assert not result.continuum


@pytest.mark.parametrize(("prey", "predators"), list(itertools.product([1e-9, 1, 1e9], repeat=2)))
@pytest.mark.parametrize(("eaten", "inside"), [("x y", (2, 0.5)), ("x y/(1 + x/4)", (4, 0))])
def test_units_change_nothing(prey, predators, eaten, inside):
    lines = [f"x = N/{prey}", f"y = P/{predators}", f"E = {eaten}"]
    result = found(typed(*lines, f"N' = {prey}(x(1 - x/4) - E)", f"P' = {predators}(E - 2y)"))
    expected = ORIGIN | {(4 * prey, 0): "saddle"}
    expected[inside[0] * prey, inside[1] * predators] = "stable spiral" if inside[1] else FLAT
    assert_points(result, expected)


def test_eight_species_have_every_combination():
    result = found(typed(*(f"x{i}' = x{i}(1 - x{i})" for i in range(8))))
    assert {p.state for p in result.points} == set(itertools.product([0, 1], repeat=8))
    assert [p.state for p in result.points if p.stable] == [(1,) * 8]


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        ([], FLAT),
        ([0j, -1], FLAT),
        ([1j, -1j, -1], FLAT),
        ([1j, -1j], "centre"),
        ([1, -1], "saddle"),
    ],
)
def test_kinds_on_the_edge(values, kind):
    assert kind_of(values) == kind


def test_what_is_remembered_of_one_search_never_spoils_the_next():
    draw, scenario = random.Random(3), lv.scenario("competition")
    for _ in range(60):
        name = draw.choice(["K1", "K2", "alpha12", "alpha21"])
        low, high = (60, 75) if name[0] == "K" else (0.1, 0.7)
        scenario = scenario.with_value(name, draw.uniform(low, high))
        k1, k2, a, b = (scenario.values[n] for n in ("K1", "K2", "alpha12", "alpha21"))
        both = (k1 - a * k2) / (1 - a * b), (k2 - b * k1) / (1 - a * b)
        expected = {(k1, 0): "saddle", (0, k2): "saddle", (0, 0): "unstable node"}
        result = found(scenario)
        assert_points(result, expected | {both: "stable node"})
        for point in result.points:
            point.eigenvalues.clear()  # they are the caller's own
