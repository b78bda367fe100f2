"""A step towards the next set time, which a condition may cut short."""

import numpy as np

from lv.export.parts.advance import advance
from lv.export.parts.events import conditions, holding
from lv.export.parts.jumps import TINY


def reach(t: float, state: np.ndarray, stop: float) -> tuple[float, np.ndarray]:
    """Go on to the stop or, if that is sooner, to when a condition turns true."""
    waiting = [holds for holds in conditions if holds not in holding]
    low, new = t, advance(t, state, stop - t)
    if not any(holds(stop, new) for holds in waiting):
        return stop, new
    while stop - low > 4 * TINY:  # find when, by halving
        middle = (low + stop) / 2
        new = advance(t, state, middle - t)
        if any(holds(middle, new) for holds in waiting):
            stop = middle
        else:
            low = middle
    return stop, advance(t, state, stop - t)
