"""A run played out with no screen, for saving."""

from collections.abc import Sequence
from dataclasses import replace

from lv.errors import LvError
from lv.i18n import _
from lv.jobs import Job, Progress
from lv.solvers.trajectory import steps_to_reach
from lv.state.playback import Playback
from lv.state.scenario import Scenario

MAX_REPLAY_STEPS = 2_000_000
_MAX_ROUNDS = 20_000


def check_length(scenario: Scenario, until: float) -> None:
    """Refuse a run that is too long to save."""
    if not 0 < until <= MAX_REPLAY_STEPS * scenario.dt:
        problem = _(
            "A saved run must have between 1 and {n:,} steps. Change its length or its step."
        )
        raise LvError(problem.format(n=MAX_REPLAY_STEPS))


def replay(scenario: Scenario, until: float) -> Job[Playback]:
    """Play to the first step at or past a time, yielding the share that is done."""
    check_length(scenario, until)
    playback = Playback(replace(scenario, view=replace(scenario.view, unbounded=True)))
    goal = steps_to_reach(until, scenario.dt)
    for _round in range(_MAX_ROUNDS):
        playback.advance(goal - playback.stepper.steps)
        if not playback.noise_is_behind and (
            playback.stepper.steps >= goal or playback.stepper.events.stop
        ):
            break
        yield Progress(playback.stepper.steps / goal)
    return playback


def csv_text(species: Sequence[str], rows: Sequence[float]) -> str:
    """Rows of t and the state. Names start with a letter, so no cell can be a formula."""
    width = len(species) + 1
    lines = (",".join(map(repr, rows[i : i + width])) for i in range(0, len(rows), width))
    return "\n".join([",".join(("t", *species)), *lines, ""])
