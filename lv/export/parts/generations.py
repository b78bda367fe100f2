"""A step of difference equations."""

import numpy as np

from lv.export.parts.model import next_generation


def step(t: float, state: np.ndarray, dt: float) -> np.ndarray:
    """A step is one generation."""
    return next_generation(t, state)
