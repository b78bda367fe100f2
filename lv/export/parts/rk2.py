"""A step of the midpoint method."""

import numpy as np

from lv.export.parts.model import rates


def step(t: float, state: np.ndarray, dt: float) -> np.ndarray:
    """The midpoint method."""
    middle = state + dt / 2 * rates(t, state)
    return state + dt * rates(t + dt / 2, middle)
