import pytest

import lv
from lv.errors import LvError
from lv.export.run_csv import csv_text
from lv.page.session import Session
from lv.page.simulator import intervene
from lv.page.state import State
from lv.page.undo import travel
from lv.state.editing import editor_lines, with_equations
from lv.state.files import read_scenario_file, scenario_file
from lv.state.interventions import culled, moved, with_event_as
from lv.state.links import to_link
from lv.state.playback import Playback
from support import linked, typed


def texts(scenario):
    return [event.text for event in scenario.events]


def cull(session, name, amount="50"):
    left = culled(name, amount, percent=True, release=False)
    session.do(intervene, session.playback.present, {name: left})


@pytest.mark.parametrize(
    "link",
    [
        "dt=0.03",
        "method=accurate&dt=0.07",
        "method=euler&chance=births&seed=5",
        "chance=noise",
        "model=lagged&set.r=0.3",
        "model=generations&preset=chaos",
    ],
)
def test_a_link_replays_what_was_done_by_hand_exactly(link):
    session = Session(State(linked(f"{link}&unbounded=1")))
    name, parameter = (
        session.state.scenario.system.species[-1],
        session.state.scenario.system.parameters[0],
    )
    session.playback.advance(37)
    past, before = list(session.playback.history.rows), session.playback.stepper.state
    cull(session, name)
    assert session.playback.stepper.steps == 37
    assert session.playback.stepper.state == pytest.approx((*before[:-1], before[-1] / 2), rel=1e-9)
    assert list(session.playback.history.rows[: len(past)]) == pytest.approx(past, rel=1e-8)
    session.playback.advance(24)
    session.change(f"now.{parameter}", "0.55")
    session.playback.advance(50)
    again = Playback(linked(to_link(session.state.scenario)))
    again.advance(111)
    assert again.history.rows == session.playback.history.rows
    if again.stochastic:
        assert again.stochastic_history.rows == session.playback.stochastic_history.rows
    assert (
        read_scenario_file(scenario_file(session.state.scenario), "a").scenario
        == session.state.scenario
    )


def test_a_playing_run_goes_on_past_a_checkpoint_and_undo_keeps_its_time():
    session = Session(State(linked("dt=0.1&unbounded=0")))
    session.playback.advance(500)
    session.playback.play()
    session.playback.advance(100)
    untouched = session.playback.stepper.state
    cull(session, "P")
    assert (session.playback.playing, session.playback.present) == (True, 60)
    assert tuple(session.playback.undisturbed_history.rows[-2:]) == untouched
    session.do(travel, back=True)
    assert (session.state.scenario.events, session.playback.stepper.state) == ((), untouched)


def test_a_long_run_catches_up_over_some_frames():
    session = Session(State(linked("unbounded=1")))
    for _frame in range(10):
        session.playback.advance(4000)
    present = session.playback.present
    cull(session, "N")
    assert session.playback.time < present == session.playback.present
    while session.playback.needs_frames:
        session.playback.frame(0)
    assert session.playback.time == pytest.approx(present)


def test_a_slider_moved_twice_at_one_time_makes_one_event_and_two_culls_make_two():
    session = Session(State(linked("dt=0.1")))
    session.playback.advance(3)
    for text in ("0.5", "0.6"):
        session.change("now.alpha", text)
    cull(session, "P")
    cull(session, "P", "10")
    assert texts(session.state.scenario) == [
        "at 0.3: alpha = 0.6",
        "at 0.3: P = 0.5*P",
        "at 0.3: P = 0.9*P",
    ]
    with pytest.raises(LvError, match="amount"):
        cull(session, "P", "150")


def test_events_can_be_rewritten_moved_and_removed():
    scenario = linked("event=at 1: N = 1&event=every 2: P = P + 1")
    assert texts(moved(scenario, 0, 4.5))[0] == "at 4.5: N = 1"
    assert texts(with_event_as(scenario, 1, "when N > 3: P = 0"))[1] == "when N > 3: P = 0"
    assert texts(with_event_as(scenario, 0, " ")) == ["every 2: P = P + 1"]
    with pytest.raises(LvError, match="interval"):
        with_event_as(scenario, 2, "every 0: N = 1")


def test_a_link_can_take_away_the_events_of_its_equations():
    scenario = typed("N' = -N", "at 1: N = 5", "at 2: N = 6")
    fewer = with_event_as(scenario, 0, "")
    assert texts(linked(to_link(fewer))) == ["at 2: N = 6"]
    assert editor_lines(fewer) == ("N' = -N", "at 2: N = 6")


def test_editing_the_equations_keeps_the_events():
    scenario = linked("model=growth&event=at 5: r = 0.1&event=at 6: N = N - H")
    edited = with_equations(scenario, editor_lines(scenario), signed=False)
    assert lv.run(edited, 9).final == lv.run(scenario, 9).final


def test_a_saved_run_has_one_row_for_each_time():
    playback = Playback(linked("dt=0.5&event=at 1: N = 7"))
    playback.advance(3)
    text = csv_text(playback.scenario, playback.history.rows, playback.stepper.events)
    rows = [line.split(",") for line in text.split()[1:]]
    assert [row[0] for row in rows] == ["0.0", "0.5", "1.0", "1.5"]
    assert rows[2][1] == "7.0"
