"""A step of the classical Runge-Kutta method."""

import numpy as np

from lv.export.parts.model import rates


def step(t: float, state: np.ndarray, dt: float) -> np.ndarray:
    """The classical Runge-Kutta method."""
    k1 = rates(t, state)
    k2 = rates(t + dt / 2, state + dt / 2 * k1)
    k3 = rates(t + dt / 2, state + dt / 2 * k2)
    k4 = rates(t + dt, state + dt * k3)
    return state + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
