"""Updates to the landscape."""

from dataclasses import replace

from lv.errors import LvError
from lv.i18n import _
from lv.page import panels
from lv.page.simulator import change, load
from lv.page.state import Cue, State
from lv.solvers.space import Stroke
from lv.state.landscapes import example, suited


def follow(old: State, new: State) -> State:
    """Opening the landscape's panel puts the scenario on a map."""
    opened = old.tool != "space" or old.concealed
    return set_mode(new) if opened and not (new.concealed or new.scenario.space.on) else new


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


def leave(state: State) -> State:
    """Go back to the equations alone, and to any lesson."""
    state = change(state, "space", "off")
    if state.tool != "space":
        return state
    return panels.open_panel(state, "lessons" if state.lesson else "")
