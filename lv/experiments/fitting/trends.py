"""Which way the equations let a species go, and which way a series does go."""

from itertools import accumulate
from statistics import median

from lv.analysis.signs import signs_at_any_size
from lv.experiments.fitting.feeding import Curve
from lv.state.scenario import Scenario

RISES, FALLS = 1, -1
_CLEAR_SHARE = 0.4  # of the range: a smaller move against the trend may be noise
_CLEAR_SIZE = 0.25  # of the largest value: the same, for a series that is nearly level
_SMOOTH_FROM = 8  # points; in a shorter series a single one may be the whole peak


def only_directions(scenario: Scenario) -> dict[str, int]:
    """RISES or FALLS, for each species whose rate has one sign whatever the numbers.

    Parameters may take any size, but keep the signs that they have. Zero counts as positive.
    """
    system = scenario.system
    if system.signed or scenario.events:
        return {}
    found = (signs_at_any_size(scenario.problem, rate) - {0} for rate in system.changes)
    pairs = zip(system.species, found, strict=True)
    return {name: min(signs) for name, signs in pairs if len(signs) == 1}


def directions(curve: Curve) -> frozenset[int]:
    """Those of RISES and FALLS that a series does by more than noise would explain."""
    values = [value for _time, value in curve]
    if len(values) >= _SMOOTH_FROM:
        values[1:-1] = map(median, zip(values, values[1:], values[2:], strict=False))
    if not values:
        return frozenset()
    least = max(_CLEAR_SHARE * (max(values) - min(values)), _CLEAR_SIZE * max(map(abs, values)))
    moves = {
        RISES: max(x - low for x, low in zip(values, accumulate(values, min), strict=True)),
        FALLS: max(high - x for x, high in zip(values, accumulate(values, max), strict=True)),
    }
    return frozenset(direction for direction, move in moves.items() if move > least)
