"""A step whose error is controlled, for stiff equations.

See Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.9.
"""

import numpy as np

from lv.export.parts.clamp import clamp
from lv.export.parts.model import rates, threshold


def implicit(t: float, state: np.ndarray, h: float) -> tuple[np.ndarray, np.ndarray]:
    """A change over time h, and its error: linearly implicit Euler steps, extrapolated."""
    least, unit = min(threshold, 0.0), np.eye(len(state))
    slope, nudges = rates(t, state), 1e-8 * np.abs(state) + 1e-14 * (np.abs(state).max() or 1)
    jacobian = np.array([rates(t, state + nudge) - slope for nudge in np.diag(nudges)]).T / nudges
    drift = (rates(t + 1e-4 * h, state) - slope) / 1e-4  # what time alone does to the rates
    changes = []
    for n in range(1, 6):  # cross h in n steps
        change, inverse = np.zeros(len(state)), np.linalg.inv(n / h * unit - jacobian)
        for k in range(n):
            slope = rates(t + k * h / n, np.maximum(state + change, least))
            change += inverse @ (slope + drift / n)
        changes.append(change)
    fifth_order = np.array([1, -64, 486, -1024, 625]) @ changes / 24
    fourth_order = np.array([0, -8, 81, -192, 125]) @ changes / 6
    return fifth_order, np.abs(fifth_order - fourth_order)


def step(t: float, state: np.ndarray, dt: float) -> np.ndarray:
    """The equations are stiff, so cross dt in implicit steps, each as long as its error allows."""
    done, h = 0.0, dt
    while done < dt:
        h = min(h, dt - done)
        with np.errstate(all="ignore"):
            change, error = implicit(t + done, state, h)
        new, size = clamp(state, state + change), np.abs(state) + np.abs(change)
        excess = (error / (1e-9 * size + 1e-15 * size.max() + 1e-300)).max()
        if h > dt / 4096 and ((new == 0) & (state > 0)).any():  # close in on an extinction
            excess = np.inf
        if excess <= 1:
            done, state = done + h, new
        elif h <= 1e-14 * done or h < 1e-30 * dt:
            raise ArithmeticError(f"The run cannot go on past t = {t + done:g}.")
        h *= min(4, max(0.2, 0.8 * (excess + 1e-9) ** -0.2))
    return state
