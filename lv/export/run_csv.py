"""A run as CSV."""

import math
from collections.abc import Sequence
from itertools import pairwise

from lv.solvers.events import Events
from lv.state.readouts import readout_rows
from lv.state.scenario import Scenario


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
