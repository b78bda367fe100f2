"""A step towards the next set time, where no condition can cut it short."""

import numpy as np

from lv.export.parts.advance import advance


def reach(t: float, state: np.ndarray, stop: float) -> tuple[float, np.ndarray]:
    return stop, advance(t, state, stop - t)
