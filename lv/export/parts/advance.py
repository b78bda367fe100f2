"""A whole step of equations with no delays."""

import numpy as np

from lv.export.parts.clamp import clamp
from lv.export.parts.rk4 import step


def advance(t: float, state: np.ndarray, dt: float) -> np.ndarray:
    return clamp(state, step(t, state, dt))
