"""The rule for extinction."""

import numpy as np

from lv.export.parts.model import threshold


def clamp(state: np.ndarray, new: np.ndarray) -> np.ndarray:
    """The new state, with zero for whatever has fallen below the threshold."""
    return np.where((new < threshold) & (new < state), 0.0, new)
