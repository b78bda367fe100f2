"""A run played out with no screen, for saving."""

import math
from collections.abc import Sequence
from itertools import pairwise

from lv.errors import LvError
from lv.i18n import _
from lv.jobs import Job, Progress
from lv.solvers.events import Events
from lv.state.playback import Playback
from lv.state.readouts import readout_rows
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


def csv_text(scenario: Scenario, rows: Sequence[float], events: Events) -> str:
    """Rows of t, the state and any readouts that are drawn; at an event, those just after it.

    The points that only smooth a chart, between the multiples of dt, are left out. Names start with
    a letter, so no cell can be a formula.
    """
    system, drawn = scenario.system, list(scenario.model.outputs) * scenario.view.curves
    columns = [rows[i :: system.size + 1] for i in range(system.size + 1)]
    columns += [readout_rows(scenario, name, rows, events)[1::2] for name in drawn]
    last = {row[0]: row for row in zip(*columns, strict=True)}
    times = columns[0]
    kept = {times[-1], *(a for a, b in pairwise(times) if a == b)}  # a jump has two rows
    kept.update(t for t in times if math.isclose(t, round(t / scenario.dt) * scenario.dt))
    lines = (",".join(map(repr, row)) for time, row in last.items() if time in kept)
    return "\n".join([",".join(("t", *system.species, *drawn)), *lines, ""])
