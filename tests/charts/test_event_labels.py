"""The labels of events on the time series keep to their own lines."""

import itertools

import pytest

from lv.charts.builders.interventions import EventMarks
from lv.charts.builders.plane import Plane
from lv.charts.frame import Frame, Size
from lv.charts.labels import arrange, follow
from lv.charts.scales import Axis
from lv.charts.scene import Chart, Text
from lv.state.links import from_link
from lv.state.playback import Playback

ACTIONS = "P = 0.5 P", "N = N + 5", "P = P + 2"


def labelled(times, width):
    """The lines' pixels, and the labels' places when they are arranged and when they follow."""
    link = "&".join(f"event=at {t}: {action}" for t, action in zip(times, ACTIONS, strict=True))
    scenario, axes = from_link(link).scenario, (Axis("t", 0, 80), Axis("N", 0, 60))
    marks = EventMarks(Plane(scenario), None).on_series(Playback(scenario), *axes)
    frame = Frame(Chart(axes, marks), Size(width, 300))
    texts = [mark for mark in marks if isinstance(mark, Text)]
    lines = [frame.pixel((t, 0))[0] for t in times]
    return lines, (arrange(frame, texts, marks), follow(frame, texts, ()))


@pytest.mark.parametrize("times", [(40, 43, 45), (1, 2, 79), (20, 20, 35), (10, 30, 40)])
@pytest.mark.parametrize("width", [260, 380, 520, 1200])
def test_a_label_covers_nothing_and_is_nearest_to_its_own_line(times, width):
    lines, layouts = labelled(times, width)
    for places in layouts:
        assert any(places) or width < 300
        assert not any(a.meets(b) for a, b in itertools.combinations(filter(None, places), 2))
        for k, place in enumerate(places):
            if place:
                gaps = [max(place.left - x, x - place.right) for x in lines]
                assert gaps[k] == min(gaps) > 0


def test_only_a_label_that_has_no_room_is_left_out():
    for times, shown in (((40, 43, 45), [True, False, True]), ((10, 35, 60), [True] * 3)):
        assert [list(map(bool, places)) for places in labelled(times, 520)[1]] == [shown] * 2
