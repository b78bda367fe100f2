"""A step of the symplectic method."""

import numpy as np

from lv.export.parts.model import per_capita


def step(t: float, state: np.ndarray, dt: float) -> np.ndarray:
    """The Störmer-Verlet method, on the logarithms of two populations."""
    x, y = state
    x *= np.exp(dt / 2 * per_capita(t, np.array([x, y]))[0])
    y *= np.exp(dt * per_capita(t, np.array([x, y]))[1])
    x *= np.exp(dt / 2 * per_capita(t, np.array([x, y]))[0])
    return np.array([x, y])
