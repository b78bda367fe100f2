"""Which way the equations let a species go, and which way a series does go."""

from collections.abc import Mapping
from itertools import accumulate
from statistics import median

from lv.equations.tree import Expr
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
    signs = {name: -1 if x < 0 else 1 for name, x in scenario.problem.named_values.items()}
    known: dict[Expr, int] = {}
    found = (_sign(rate, signs, known) for rate in system.changes)
    return {name: sign for name, sign in zip(system.species, found, strict=True) if sign}


def _sign(expr: Expr, signs: Mapping[str, int], known: dict[Expr, int]) -> int:
    """1 if an expression is never negative, -1 if never positive, and 0 if that is not plain."""
    if not expr.args:
        return signs.get(expr.name, 1) if expr.name else -1 if expr.value < 0 else 1
    if expr not in known:
        first, last = (_sign(arg, signs, known) for arg in (expr.args[0], expr.args[-1]))
        known[expr] = {
            "+": first if first == last else 0,
            "-": first if first == -last else 0,
            "*": first * last,
            "/": first * last,
            "neg": -first,
            "^": int(first > 0),
            **dict.fromkeys(("exp", "sqrt", "abs"), 1),
        }.get(expr.op, 0)
    return known[expr]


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
