"""A run played out with no screen, for saving."""

import math

from lv.errors import LvError
from lv.i18n import _
from lv.jobs import Job, Progress
from lv.state.playback import Playback
from lv.state.scenario import Scenario

MAX_REPLAY_STEPS = 2_000_000
_MAX_ROUNDS = 20_000


def check_length(scenario: Scenario, until: float) -> None:
    """Refuse a run that is too long to save."""
    if not 0 < until <= MAX_REPLAY_STEPS * scenario.dt:
        problem = _("A run must have between 1 and {n:,} steps. Change its length or its step.")
        raise LvError(problem.format(n=MAX_REPLAY_STEPS))


def replay(scenario: Scenario, until: float) -> Job[Playback]:
    """Play to exactly this time, yielding the share that is done."""
    check_length(scenario, until)
    playback = Playback(scenario)
    playback.run_to(scenario.system.on_grid(until, math.ceil))
    for _round in range(_MAX_ROUNDS):
        if not playback.needs_frames:
            break
        yield Progress(playback.time / until)
        playback.frame(0.0)
    return playback
