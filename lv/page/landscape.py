"""Updates to the landscape."""

from dataclasses import replace

from lv.errors import LvError
from lv.i18n import _
from lv.page import panels
from lv.page.simulator import load
from lv.page.state import Cue, State
from lv.solvers.space import Stroke
from lv.state.landscapes import example, suited


def follow(old: State, new: State) -> State:
    """Opening the landscape's panel puts the scenario on a map, and leaving the map closes it."""
    if new.concealed or new.scenario.space.on:
        return new
    if new.page is not old.page or old.concealed:
        return set_mode(new)
    return panels.open_panel(new, "lessons" if new.lesson else "")


def set_mode(state: State, mode: str = "") -> State:
    """Play the scenario on a map of individuals or of densities; by default, whichever suits it."""
    return load(state, suited(state.scenario, mode), Cue("play"))


def show_example(state: State, name: str) -> State:
    """Play one of the examples."""
    return load(state, example(name), Cue("play"))


def paint(state: State, stroke: Stroke) -> State:
    """Add a stroke to the landscape, which goes on from where it is."""
    if state.concealed:
        raise LvError(_("Make your prediction first."))
    space = state.scenario.space
    painted = replace(state.scenario, space=space.with_strokes([*space.strokes, stroke]))
    return load(state, painted, Cue("paint"))
