from pathlib import Path

import pytest

import lv
from lv.page.session import Session
from lv.page.state import State
from lv.page.undo import travel
from lv.state.files import read_scenario_file, scenario_file
from support import linked

SAMPLE = Path(__file__).parent.parent / "samples" / "scenario-v1.json"


def test_the_version_1_sample_opens_whole():
    scenario = lv.scenario(SAMPLE)
    assert (scenario.model.species[0].label, scenario.problem.values, scenario.problem.start) == (
        "Duckweed",
        (0.25,),
        (7,),
    )
    assert (scenario.method, scenario.view.log) == ("rk2", True)


@pytest.mark.parametrize(
    "scenario",
    [
        lv.scenario(SAMPLE),
        linked("model=holling&set.response=3&chance=noise&seed=4&zoom=0,1,0,2"),
        linked("eq=x' = -k x&signed=1&set.k=-2"),
    ],
)
def test_round_trip(scenario):
    assert read_scenario_file(scenario_file(scenario), "saved") == (scenario, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "not a scenario"),
        ("[" * 100_000, "not a scenario"),
        ('{"format": 1, "settings": [3]}', "not a scenario"),
        ('{"format": 2}', "Update lv"),
    ],
    ids=["empty", "deep", "shape", "newer"],
)
def test_other_files_are_refused(text, words):
    with pytest.raises(lv.LvError, match=words):
        read_scenario_file(text, "x.json")


def test_undo_and_redo_pass_over_changes_of_view():
    session = Session(State(linked("")))
    for key, text in [("set.alpha", "2"), ("log", "1"), ("set.beta", "0.1")]:
        session.change(key, text)
    for back, values in [
        (True, (2, 0.06)),
        (True, (1.1, 0.06)),
        (True, (1.1, 0.06)),
        (False, (2, 0.06)),
    ]:
        session.do(travel, back=back)
        assert session.state.scenario.problem.values[:2] == values
    session.change("set.alpha", "1")
    assert not session.state.future
