"""The run, with a row for each step."""

import numpy as np

from lv.export.parts.advance import advance
from lv.export.parts.model import dt, start, steps

times = dt * np.arange(steps + 1)
run = np.tile(start, (steps + 1, 1))  # a row for each time
for row in range(steps):
    run[row + 1] = advance(times[row], run[row], dt)
print(f"t = {times[-1]:g}:", run[-1])
