"""A step whose error is controlled by step doubling, which is shorter than Dormand and Prince."""

import numpy as np

from lv.export.parts.clamp import clamp
from lv.export.parts.model import rates, threshold


def rk4(t: float, state: np.ndarray, dt: float) -> np.ndarray:
    """The classical Runge-Kutta method, which here takes no rate of a negative population."""
    least = min(threshold, 0.0)
    k1 = rates(t, state)
    k2 = rates(t + dt / 2, np.maximum(state + dt / 2 * k1, least))
    k3 = rates(t + dt / 2, np.maximum(state + dt / 2 * k2, least))
    k4 = rates(t + dt, np.maximum(state + dt * k3, least))
    return clamp(state, state + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4))


def step(t: float, state: np.ndarray, dt: float, depth: int = 12) -> np.ndarray:
    """RK4, on halves of the step until halving changes nothing."""
    with np.errstate(all="ignore"):
        halves = rk4(t + dt / 2, rk4(t, state, dt / 2), dt / 2)
        agree = np.abs(halves - rk4(t, state, dt)) <= 1e-11 * (np.abs(halves) + np.abs(state))
    dies = (halves == 0) & (state != 0)  # close in on the moment of an extinction
    if depth == 0 or (agree & ~dies).all() or not np.isfinite(state).all():
        return halves
    middle = step(t, state, dt / 2, depth - 1)
    return step(t + dt / 2, middle, dt / 2, depth - 1)
