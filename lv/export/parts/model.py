"""The names that `lv.export.model_source` fills in. This stand-in lets the parts be checked."""

import numpy as np

start = np.array([1.0, 1.0])
dt, steps, threshold = 0.1, 10, 0.0


def rates(t: float, state: np.ndarray) -> np.ndarray:
    return -state


def lags() -> list[float]:
    return [1.0]


per_capita = next_generation = rates
