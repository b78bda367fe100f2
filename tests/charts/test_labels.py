import itertools
import random

import numpy as np
import pytest

from lv.charts.frame import Frame, Size
from lv.charts.labels import Place, arrange, follow
from lv.charts.scales import Axis
from lv.charts.scene import Chart, Curve, Text, rule
from support import ALL_PRESETS, linked, marks, phase_chart

LAPTOP, PHONE = Size(513, 402), Size(374, 260)
SQUARE = Frame(Chart((Axis("", 0, 100), Axis("", 0, 100)), []), LAPTOP)


def arranged(link, size):
    chart = phase_chart(f"{link}&layers=nullclines,equilibria")
    frame, texts = Frame(chart, size), marks(chart, Text)
    places = arrange(frame, texts, chart.marks)
    assert all(place for place, text in zip(places, texts, strict=True) if not text.others)
    return chart, frame, list(filter(None, places))


def assert_apart(places):
    for a, b in itertools.permutations(places, 2):
        assert not a.meets(b)
        assert not (b.leader and a.is_cut_by(*b.leader))


@pytest.mark.parametrize("size", [LAPTOP, PHONE])
@pytest.mark.parametrize(("model", "preset"), ALL_PRESETS)
def test_labels_are_clear_of_curves_and_of_each_other(model, preset, size):
    chart, frame, places = arranged(f"model={model}&preset={preset}", size)
    assert_apart(places)
    for curve in marks(chart, Curve) if places else ():
        pixels = list(map(frame.pixel, zip(curve.column(0), curve.column(1), strict=True)))
        for start, end in itertools.pairwise(pixels) if curve.width else ():
            if frame.holds(*start) and frame.holds(*end):
                assert not any(place.is_cut_by(*start, *end) for place in places)


@pytest.mark.parametrize("link", ["model=mutualism&preset=obligate", "model=competition"])
def test_no_leader_strikes_out_a_label_at_other_values_either(link):
    rng, values = random.Random(2), linked(link).values
    for _trial in range(12):
        changes = "".join(f"&set.{n}={x * rng.uniform(0.6, 1.5):.3g}" for n, x in values.items())
        assert_apart(arranged(link + changes, rng.choice([LAPTOP, PHONE]))[2])


def test_two_labels_that_want_one_corner_both_keep_their_formulas():
    places = arranged("model=mutualism&preset=obligate", LAPTOP)[2]
    assert {"−H r₁/(r₁ + b₁) = 4.286", "−H r₂/(r₂ + b₂) = 3.846"} <= {p.text for p in places}


def test_a_label_is_brief_only_where_the_whole_would_cover_a_curve():
    text = Text((50, 50), "K₁/α₁₂ = 50", brief="50")
    fence = [rule((x, 0), (x, 100), "ink") for x in range(5, 100, 15)]
    assert arrange(SQUARE, [text], fence)[0].text == "50"
    assert arrange(SQUARE, [text], fence[3:4])[0].text == "K₁/α₁₂ = 50"


def test_in_a_drag_a_label_keeps_its_side_of_its_point_until_it_runs_out_of_room():
    curves = [rule((53, 0), (53, 100), "ink")]
    before = arrange(SQUARE, [Text((50, 50), "K = 50")], curves)
    for x, on_the_left in ((50, True), (70, True), (3, False)):
        (place,) = follow(SQUARE, [Text((x, 50), f"K = {x}")], before)
        assert (place.right < SQUARE.pixel((x, 50))[0]) == on_the_left
        assert place.left > SQUARE.left


def test_a_line_cuts_a_box_just_when_some_point_of_it_is_inside():
    rng, box, shares = random.Random(1), Place(3.3, 4.4, 7.6, 6.7), np.linspace(0, 1, 5001)
    cut = 0
    for _trial in range(500):
        x, y, u, v = (rng.randrange(11) for _end in range(4))
        if (x, y) == (u, v):
            continue
        xs, ys = x + shares * (u - x), y + shares * (v - y)
        inside = (box.left < xs) & (xs < box.right) & (box.top < ys) & (ys < box.bottom)
        assert box.is_cut_by(x, y, u, v) == inside.any(), (x, y, u, v)
        cut += inside.any()
    assert 100 < cut < 400


def test_through_a_drag_that_crowds_a_corner_the_intercepts_stay_labelled_and_apart():
    places = []
    for r1 in np.linspace(-0.9, 0.3, 40):
        chart = phase_chart(f"model=mutualism&preset=obligate&set.r1={r1}&layers=nullclines")
        texts = marks(chart, Text)
        places = follow(Frame(chart, LAPTOP), texts, places)
        assert all(place for place, text in zip(places, texts, strict=True) if not text.others)
        assert not any(a.meets(b) for a, b in itertools.combinations(filter(None, places), 2))
