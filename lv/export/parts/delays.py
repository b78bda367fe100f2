"""The past, and a whole step of equations with delays."""

import bisect

import numpy as np

from lv.export.parts.clamp import clamp
from lv.export.parts.jumps import TINY, jumps
from lv.export.parts.model import lags, rates, start
from lv.export.parts.rk4 import step

# For each step: its two times, and rows for the states and the rates at those times.
past: list[tuple[float, float, np.ndarray]] = []


def delayed(column: int, t: float, lag: float, present: float) -> float:
    """A variable as it was a lag ago, by a cubic through the step that holds that time."""
    if lag == 0 or t <= lag or not past:
        return present if lag == 0 else start[column]
    t0, t1, ends = past[max(bisect.bisect(past, t - lag, key=lambda piece: piece[0]) - 1, 0)]
    x0, x1, f0, f1 = ends[:, column]
    s, h = (t - lag - t0) / (t1 - t0), t1 - t0
    bend = (1 - 2 * s) * (x1 - x0) + (s - 1) * h * f0 + s * h * f1
    return float((1 - s) * x0 + s * x1 + s * (s - 1) * bend)


def advance(t: float, state: np.ndarray, dt: float) -> np.ndarray:
    """Go on by dt, in steps no longer than a lag. One ends wherever a jump in the past is felt."""
    while past and past[-1][0] >= t:  # forget a step that was only tried
        past.pop()
    end, spans = t + dt, [lag for lag in lags() if lag]
    recent = jumps[bisect.bisect(jumps, t - 2 * max(spans, default=0)) :]
    echoes = [jump + a + b for jump in recent for a in spans for b in [0, *spans]]
    while t < end - 4 * TINY:
        stop = min([end, *(t + lag for lag in spans), *(s for s in echoes if s > t + 4 * TINY)])
        new = clamp(state, step(t + TINY, state, stop - t - 2 * TINY))  # on one side of any jump
        slopes = rates(t + TINY, state), rates(stop - TINY, new)
        past.append((t, stop, np.array([state, new, *slopes])))
        t, state = stop, new
    return state
