"""The roots of one equation in one unknown, by looking for changes of sign and turning points."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from lv.analysis.equilibria.polynomials import crossing
from lv.analysis.equilibria.residuals import ROUNDING
from lv.equations.tree import MATH_ERRORS

Curve = Callable[[float], tuple[float, ...]]  # gives the value, the slope and the term size

# Multiples of the usual size: close together near 1, and sparse far from it.
_POWERS = [*(k / 6 for k in range(1, 19)), 3.5, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30]
_LADDER = sorted([1.0, *(10 ** (sign * power) for power in _POWERS for sign in (1, -1))])
_EVEN_STEPS = [k / 4 for k in range(1, 120)]  # for sines and cosines: 25 to a period of 2 pi
_MAX_ROOTS = 6  # on each side of zero; a periodic curve has no end of them
_MAX_SPLITS = 300  # bounds the work on a curve with poles or wiggles everywhere


class _Sample(NamedTuple):
    x: float
    value: float  # 0 if within rounding of it, and NaN where there is none
    slope: float


def scan(
    curve: Curve, scale: float, *, signed: bool, periodic: bool, piecewise: bool
) -> list[float] | None:
    """Candidates for roots, which may include poles. None if the curve is zero along a stretch.

    The samples are spread around the size `scale`, and below zero too if `signed`. `periodic` says
    that the curve holds a sine or cosine, and `piecewise` an abs, min or max.
    """
    grid = sorted({*(scale * x for x in _LADDER), *(_EVEN_STEPS if periodic else ())})
    roots = [0.0] if signed and _sample(curve, 0.0).value == 0 else []
    for side in (1, -1) if signed else (1,):
        samples = [_sample(curve, side * x) for x in grid]
        defined = [sample.value for sample in samples if not math.isnan(sample.value)]
        # A smooth curve that is zero only in places has underflowed, or is nearing an asymptote.
        flat = piecewise and any(a == b == 0 for a, b in pairwise(defined))
        if flat or (defined and not any(defined)):
            return None
        roots += _along(curve, [sample for sample in samples if sample.value])
    return sorted(set(roots))


def _sample(curve: Curve, x: float) -> _Sample:
    try:
        value, slope, size = curve(x)
    except MATH_ERRORS:
        return _Sample(x, math.nan, math.nan)
    if not math.isfinite(size + slope):
        return _Sample(x, math.nan, math.nan)
    return _Sample(x, value if abs(value) > ROUNDING * (size + abs(slope * x)) else 0.0, slope)


def _along(curve: Curve, samples: list[_Sample]) -> list[float]:
    """The roots nearest zero. A gap is halved while it may hide a pole, an edge or a wiggle."""
    roots: list[float] = []
    gaps = list(pairwise(samples))[::-1]
    splits = 0
    while gaps and len(roots) < _MAX_ROOTS:
        a, b = gaps.pop()
        if splits < _MAX_SPLITS and abs(b.x - a.x) > 1e-9 * abs(a.x) and _may_hide_roots(a, b):
            splits += 1
            # Off centre, so as not to land on a round root.
            middle = _sample(curve, a.x * (b.x / a.x) ** 0.4871)
            if middle.value:
                gaps += [(middle, b), (a, middle)]
                continue
        with suppress(*MATH_ERRORS):
            roots += _between(curve, *sorted((a, b)))
    return roots


def _may_hide_roots(a: _Sample, b: _Sample) -> bool:
    """Whether the values and slopes at two samples hint at more between them than they show."""
    if math.isnan(a.value) or math.isnan(b.value):
        return math.isnan(a.value) != math.isnan(b.value) and 1e-20 < abs(a.x) < 1e20
    # Where the ends slope one way, the curve may double back if it gains less than they promise.
    rise, width = b.value - a.value, b.x - a.x
    promised = min(abs(a.slope), abs(b.slope)) * abs(width)
    gained = rise * math.copysign(1, a.slope * width)
    near_zero = min(abs(a.value), abs(b.value)) < 10 * promised
    jumps = gained < -1e-9 * abs(a.value)
    return a.slope * b.slope > 0 and (jumps or (near_zero and gained < 0.9 * promised))


def _between(curve: Curve, a: _Sample, b: _Sample) -> list[float]:
    """The root where the sign changes between two samples, or those at a turning point there."""
    if math.isnan(a.value) or math.isnan(b.value):
        return []
    if (a.value < 0) != (b.value < 0):
        return [crossing(curve, a.x, b.x, rising=a.value < 0)]
    towards = math.copysign(1, a.value)
    if not a.slope * towards < 0 < b.slope * towards:
        return []
    x = crossing(lambda x: (curve(x)[1], 0.0), a.x, b.x, rising=a.slope < 0)
    turn = _sample(curve, x)
    if turn.value * towards < 0:
        return [*_between(curve, a, turn), *_between(curve, turn, b)]
    return [] if turn.value else [x]
