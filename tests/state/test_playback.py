import dataclasses
import math

import numpy as np
import pytest

import lv
from lv.page import simulator
from lv.page.session import Session
from lv.page.state import State
from lv.state.history import DROP_BATCH, OUTLINE_BUCKETS, History
from lv.state.playback import Playback
from support import linked


def play(playback, seconds, hertz=60):
    playback.play()
    for frame in range(round(seconds * hertz)):
        playback.frame(frame * 1000 / hertz)
    return playback


@pytest.mark.parametrize("hertz", [30, 60, 144])
@pytest.mark.parametrize(("speed", "rate"), [("slow", 1), ("normal", 2), ("fast", 6), ("50", 50)])
def test_speed_is_the_same_on_any_display(speed, rate, hertz):
    playback = play(Playback(linked(f"speed={speed}&unbounded=1")), 5, hertz)
    assert playback.stepper.steps == pytest.approx(rate * 300, abs=rate)


def test_defaults():
    scenario = linked("")
    assert (scenario.method, scenario.view.speed, scenario.view.horizon) == ("accurate", 2, 80)


def test_a_hidden_tab_does_not_catch_up():
    playback = play(Playback(linked("")), 1)
    playback.frame(60_000)
    assert playback.stepper.steps == 122


def test_step_makes_one_step_and_pauses():
    playback = play(Playback(linked("")), 1)
    playback.step()
    assert (playback.stepper.steps, playback.playing, playback.needs_frames) == (121, False, False)


def test_time_is_steps_times_dt():
    playback = play(Playback(linked("dt=0.1&unbounded=1")), 30)
    assert playback.time == 3600 * 0.1


@pytest.mark.parametrize("method", ["rk4", "accurate"])
@pytest.mark.parametrize(("dt", "steps"), [(0.03, [1667, 3334, 5000]), (0.1, [500, 1000, 1500])])
def test_checkpoints(method, dt, steps):
    playback = Playback(linked(f"dt={dt}&speed=fast&method={method}"))
    for expected in steps:
        play(playback, 10)
        assert (playback.stepper.steps, playback.at_checkpoint) == (expected, True)
        assert not playback.playing


def test_bounding_time_again_aims_at_the_next_multiple():
    session = Session(State(linked("unbounded=1&speed=50")))
    assert play(session.playback, 1.3).time == pytest.approx(117)
    session.change("unbounded", "0")
    assert play(session.playback, 2).time == pytest.approx(150)


@pytest.mark.parametrize(("key", "text"), [("dt", "0.01"), ("method", "euler"), ("set.alpha", "1")])
def test_changing_the_run_stops_and_resets(key, text):
    session = Session(State(linked("")))
    play(session.playback, 1)
    session.change(key, text)
    assert (session.playback.time, session.playback.playing) == (0, False)


@pytest.mark.parametrize("dt", ["1e-16", "-1", "0", "abc"])
def test_limits_of_dt(dt):
    with pytest.raises(lv.LvError, match="dt must be"):
        linked("").with_setting("dt", dt)


def test_both_resets():
    session = Session(State(linked("model=dynamic&preset=limit-cycle&start.N=7")))
    play(session.playback, 1)
    session.reset()
    assert (session.playback.time, session.playback.stepper.state) == (0, (7, 3))
    session.do(simulator.reset_defaults)
    assert session.state.scenario == lv.scenario("dynamic", preset="damped")


def test_changing_the_model_stops_and_applies_its_default():
    session = Session(State(linked("speed=fast&method=euler")))
    play(session.playback, 1)
    session.do(simulator.choose_model, "competition")
    assert session.state.scenario == linked("model=competition&speed=fast")
    assert (session.playback.time, session.playback.playing) == (0, False)


def test_a_draft_moves_the_preview_and_the_equilibria_but_not_the_run():
    session = Session(State(linked("")))
    play(session.playback, 1)
    session.do(simulator.hold, session.state.scenario.with_value("gamma", 1.5))
    session.study()
    assert session.equilibria.points[0].state[0] == pytest.approx(50)
    assert tuple(session.preview.rows[-2:]) == pytest.approx(
        lv.run(session.state.held, 80).final, rel=1e-3
    )
    assert session.playback.playing
    session.do(simulator.load, session.state.held)
    session.study()
    assert tuple(session.preview.rows[-2:]) == lv.run(session.state.scenario, 80).final


def test_a_scenario_cannot_be_changed():
    scenario = linked("")
    with pytest.raises(TypeError):
        scenario.values["alpha"] = 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        scenario.dt = 1


def test_history_is_bounded_and_its_outline_keeps_every_extreme():
    history = History([0.0])
    for first in range(1, 600_001, 1000):
        times = range(first, first + 1000)
        history.extend([x for t in times for x in (t, 9 if t == 1234 else math.sin(t / 50))])
    assert 200_000 <= len(history) < 200_000 + DROP_BATCH
    assert len(history) - history.series_first == 1600
    times, values = np.reshape(history.whole(0), (-1, 2)).T
    assert len(times) <= 2 * OUTLINE_BUCKETS + 4
    assert (times[0], times[-1], times[values.argmax()]) == (0, 600_000, 1234)
    assert (np.diff(times) >= 0).all()


def test_accurate_with_a_coarse_step_still_records_one_smooth_orbit():
    link = f"set.alpha={2 / 3}&set.beta={4 / 3}&set.gamma=1&set.delta=1&start.N=1&start.P=1"
    playback = play(Playback(linked(f"{link}&method=accurate&dt=1&unbounded=1&speed=50")), 3)
    _t, n, p = np.reshape(playback.history.rows, (-1, 3)).T
    assert playback.time > 4000
    chord_n, chord_p = (n[1:] + n[:-1]) / 2, (p[1:] + p[:-1]) / 2
    off_orbit = chord_n - np.log(chord_n) + 4 / 3 * chord_p - 2 / 3 * np.log(chord_p) - 7 / 3
    assert np.abs(off_orbit).max() < 0.005
