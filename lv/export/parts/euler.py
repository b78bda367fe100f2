"""A step of Euler's method."""

import numpy as np

from lv.export.parts.model import rates


def step(t: float, state: np.ndarray, dt: float) -> np.ndarray:
    """Euler's method."""
    return state + dt * rates(t, state)
