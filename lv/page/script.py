"""Updates to the Python tab's script."""

from dataclasses import replace

from lv.page.shelf import Writing, shelved
from lv.page.state import State


def type_in(state: State, text: str) -> State:
    """Take what the user has typed."""
    shelf = shelved(state.shelf, Writing("script", text), state.script or "")
    return replace(state, script=text, shelf=shelf)


def put(state: State, text: str | None) -> State:
    """Take another script or, with None, the scenario's own. The last one goes on the shelf."""
    shelf = shelved(state.shelf, Writing("script", state.script or ""))
    return replace(state, script=text, shelf=shelf)
