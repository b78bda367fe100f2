"""Undo and redo. Each takes back one action, and leaves alone what has been changed since."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lv.page.shelf import Writing, shelved
from lv.page.state import Change, Cue, State
from lv.state.view import PREFERENCES

DEPTH = 100  # steps that can be undone; scenarios share their models, so each is small
_WHOLE_PARTS = ("pins", "data", "editor", "fits", "script", "draft", "library", "linked", "sheets")


def _parts(state: State) -> dict[str, Any]:
    return {name: getattr(state, name) for name in ("scenario", "forms", *_WHOLE_PARTS)}


def recorded(old: State, new: State) -> State:
    """The new state, from which Undo leads to the old."""
    return replace(new, past=(*new.past, Change(_parts(old), _parts(new)))[-DEPTH:], future=())


def _taken_back(
    present: Mapping[str, Any], before: Mapping[str, Any], after: Mapping[str, Any]
) -> dict[str, Any]:
    """The present values, but the earlier ones where nothing has changed since the action."""
    names = {**before, **present}
    return {n: (before if present.get(n) == after.get(n) else present).get(n) for n in names}


def travel(state: State, back: bool) -> State:
    """Undo if `back`, or else redo. If that changes only the events, the run keeps its time."""
    source, target = (state.past, state.future) if back else (state.future, state.past)
    if not source:
        return state
    (before, after), old = source[-1], state.scenario
    scenario, parts = before["scenario"], _taken_back(_parts(state), before, after)
    view = _taken_back(vars(old.view), vars(scenario.view), vars(after["scenario"].view))
    if scenario.system.species != old.system.species:
        view = {key: view[key] for key in PREFERENCES}
    forms = _taken_back(state.forms, before["forms"], after["forms"])
    new = replace(
        state,
        scenario=replace(scenario, view=replace(scenario.view, **view)),
        forms={key: text for key, text in forms.items() if text},
        **{name: parts[name] for name in _WHOLE_PARTS},
    )
    if new.draft != state.draft:  # Redo would bring it back, but only until the next action
        new = replace(new, shelf=shelved(new.shelf, Writing("draft", state.draft)))
    if not scenario.same_run(old):
        only_events = scenario.with_events(old.events).same_run(old)
        new = replace(new, cue=Cue("resume" if only_events else "reset"))
    source, target = source[:-1], (*target, Change(_parts(state), _parts(new)))
    return replace(new, past=source if back else target, future=target if back else source)
