"""The run, with a row for each step, and steps cut short by events."""

import numpy as np

from lv.export.parts.events import agenda, fire
from lv.export.parts.jumps import TINY
from lv.export.parts.model import dt, start, steps
from lv.export.parts.reach import reach

times = dt * np.arange(steps + 1)
run = np.tile(start, (steps + 1, 1))  # a row for each time
t, state = 0.0, fire(0.0, start)
for row, end in enumerate(times):
    while t < end - 4 * TINY:
        t, state = reach(t, state, min(end, agenda[0][0]) if agenda else end)
        state = fire(t, state)
    run[row] = state
print(f"t = {times[-1]:g}:", run[-1])
