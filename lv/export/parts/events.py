"""The rules for events, which the model's own lines then list."""

from collections.abc import Callable

import numpy as np

from lv.export.parts.clamp import clamp
from lv.export.parts.jumps import TINY, jumps

Rule = Callable[[float, np.ndarray], np.ndarray]
agenda: list[tuple[float, Rule]] = []  # the events at set times, the soonest first
conditions: dict[Rule, Rule] = {}  # the event that each condition sets off
holding: set[Rule] = set()  # the conditions that must turn false before they act again


def fire(t: float, state: np.ndarray) -> np.ndarray:
    """Apply the events that are due, and those whose condition has turned true."""
    for _ in range(1000):
        holding.intersection_update([holds for holds in holding if holds(t, state)])
        turned = [holds for holds in conditions if holds not in holding and holds(t, state)]
        if agenda and agenda[0][0] <= t + 4 * TINY:
            event = agenda.pop(0)[1]
        elif turned:
            holding.add(turned[0])
            event = conditions[turned[0]]
        else:
            return state
        state = clamp(state, event(t, state))
        jumps.append(t)
    raise RuntimeError("The events fire without end.")
