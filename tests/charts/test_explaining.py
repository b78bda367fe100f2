"""What makes a chart explain itself: arrows, intercepts, lanes, means, and clear labels."""

import itertools

import pytest

import lv
from lv.charts.backends.canvas import STYLES, DrawList
from lv.charts.builders.limits import Limits
from lv.charts.builders.means import Means
from lv.charts.builders.series import TimeSeries
from lv.charts.frame import Frame, Size, text_width
from lv.charts.scales import Axis
from lv.charts.scene import Arrows, Chart, Text
from lv.equations.numbers import with_powers
from lv.page.session import Session
from lv.page.state import State
from lv.state.playback import Playback
from lv.state.preview import preview
from lv.web.templates.notes import notes
from lv.web.templates.terms import with_terms
from support import linked, marks, phase_chart


@pytest.mark.parametrize("link", ["", "model=holling&preset=limit-cycle&log=1", "model=cyclic"])
def test_arrows_point_the_way_that_the_equations_go(link):
    problem, (arrows,) = linked(link).problem, marks(phase_chart(link), Arrows)
    size = problem.system.size
    assert len(arrows.vectors) >= 3
    for vector in arrows.vectors:
        rates = problem.system.field(0, vector[:size], problem.values)
        assert sum(a * b for a, b in zip(rates, vector[size:], strict=True)) > 0


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        ("model=competition&set.K1=60&set.alpha12=1.2", {"K₁/α₁₂ = 50", "K₂/α₂₁ = 130", "K₁ = 60"}),
        ("model=dynamic&set.K=200", {"K = 200", "α/β = 16", "γ/δ = 35"}),
        ("model=holling&preset=stable&set.growth=theta", {"K = 8", "q/(a f − a h q) = 2.5"}),
        ("eq=x' = x (3 - x - 2 y)&eq=y' = y (2 - x - y)", {"3", "1.5", "2"}),
        (
            "eq=x' = x (x/A - 1)(1 - x/K) - x y&eq=y' = y (x - d)&set.K=4&set.d=2",
            {"A = 1", "K = 4"},
        ),
    ],
)
def test_intercepts_are_in_view_with_formula_and_value(link, expected):
    chart = phase_chart(f"{link}&layers=nullclines")
    assert expected <= {text.text for text in marks(chart, Text)}


def test_an_intercept_that_would_flatten_the_run_is_pointed_at():
    chart = phase_chart("model=competition&set.alpha12=0.001&layers=nullclines")
    assert "K₁/α₁₂ = 75000 ↑" in [text.text for text in marks(chart, Text)]
    assert chart.axes[1].high < 200


def test_each_species_of_the_food_chain_fills_its_own_lane():
    scenario = lv.scenario("food-chain")
    ahead = preview(scenario)
    chart = TimeSeries(scenario, ahead, Limits(scenario, ahead)).chart(Playback(scenario))
    for lane, low, high in zip(chart.lanes, ahead.extent.low, ahead.extent.high, strict=True):
        assert 0.8 < lane.share(high) - lane.share(low) < 1
    lanes = Frame(chart, Size(500, 400)).lanes
    assert all(a.bottom < b.top for a, b in itertools.pairwise(lanes))


def test_a_lane_on_a_phone_has_two_ticks_that_do_not_touch():
    lanes = tuple(Axis("", low, high) for low, high in ((0.1, 1.05), (0, 0.47), (7.2, 10.7)))
    frame = Frame(Chart((Axis("", 0, 1), Axis("", 0, 1)), [], lanes=lanes), Size(380, 215))
    ticks = [op for op in DrawList(frame).axes().ops if STYLES[op[0]].get("align") == "right"]
    assert [texts for _style, _places, texts in ticks] == [["0.5", "1"], ["0", "0.4"], ["8", "10"]]
    assert all(places[1] - places[3] > frame.size.em for _style, places, _texts in ticks)


def test_mean_lines_say_what_they_are_the_mean_of():
    scenario, times = linked("means=1"), Axis("", 0, 1)
    lines = Means(scenario, preview(scenario).rows, lv.analyse(scenario).outcome.cycle).marks(times)
    assert [line.data[1] for line in lines] == pytest.approx([0.7 / 0.03, 1.1 / 0.06], rel=1e-4)
    ramp = linked("eq=x' = 1&start.x=0&horizon=6&means=1")
    (line,) = Means(ramp, preview(ramp).rows, None).marks(times)
    assert line.label == "Mean x to t = 6: 3"


def test_terms_can_be_tapped_and_other_text_stays_text():
    text = with_terms("<b>Two limit cycles, a limit cycle and an isocline")
    assert text.startswith('&lt;b&gt;Two <span class="unbroken"><button')
    assert text.count('data-do="define"') == 2
    assert (
        with_powers("N2e5 is 4.37e−24, not “1e5” or 1e15.")
        == "N2e5 is 4.37\xa0×\xa010⁻²⁴, not “1e5” or 10¹⁵."
    )


def test_the_last_tick_stays_on_the_canvas_and_large_ones_have_powers_of_ten():
    frame = Frame(Chart((Axis("", 0, 1000), Axis("", 0, 4e7)), []), Size(500, 400))
    texts = {op[2][-1]: op[1][-2] for op in DrawList(frame).axes().ops if op[2]}
    assert texts["1000"] + frame.size.em * text_width("1000") / 2 < 500
    assert "4×10⁷" in texts


def test_a_small_chart_has_fewer_arrows_in_its_field():
    chart = phase_chart("layers=field")

    def arrows(size):
        (op,) = DrawList(Frame(chart, size)).marks(marks(chart, Arrows)[:1]).ops
        return len(op[1]) // 12

    assert (arrows(Size(513, 402)), arrows(Size(375, 222))) == (15 * 15, 15 * 8)


def test_an_equilibrium_just_outside_the_intercepts_is_brought_into_view():
    rates = "eq=x' = 2x - y %2B 3(x^2 - y^2) %2B 2x y&eq=y' = x - 3y - 3(x^2 - y^2) %2B 3x y"
    chart = phase_chart(f"{rates}&signed=1&start.x=-0.3&start.y=-0.1&layers=nullclines,equilibria")
    assert "Unstable node" in [mark.label for mark in chart.marks]


def test_separate_scales_are_offered_only_where_a_curve_lies_flat():
    uneven = "model=classic&set.beta=60&start.P=0.009"
    assert "Predators: too small to see" in notes(Session(State(linked(uneven))))
    for link in ("model=classic", f"{uneven}&scales=1", f"{uneven}&log=1"):
        assert "too small" not in notes(Session(State(linked(link))))


@pytest.mark.parametrize(("title", "turned"), [("I", False), ("N₂", False), ("Prey N", True)])
def test_a_lone_symbol_on_the_upright_axis_stays_level(title, turned):
    frame = Frame(Chart((Axis("t", 0, 1), Axis(title, 0, 1)), []), Size(400, 300))
    (style,) = (style for style, _at, texts in DrawList(frame).axes().ops if texts == [title])
    assert STYLES[style]["upright"] == turned


def test_an_imaginary_part_is_written_as_a_power_too():
    assert with_powers("1e−6 ± 1e−5i, 1e5in") == "10⁻⁶ ± 10⁻⁵i, 1e5in"
