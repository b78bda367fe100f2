"""What two series say about which of them eats the other."""

from bisect import bisect_left
from itertools import groupby, pairwise
from statistics import StatisticsError, correlation, fmean

from lv.tables.dataset import Series

Curve = list[tuple[float, float]]
_MAX_POINTS = 300  # averaging down to this many smooths noise, and bounds the work on each pair
_MIN_STEPS = 4  # a correlation of fewer points says next to nothing


def curve(series: Series) -> Curve:
    """A series as a few hundred (time, value) points at most, scaled to 1, repeats averaged."""
    top = max(map(abs, series.values), default=0.0) or 1.0
    pairs = groupby(zip(series.times, series.values, strict=True), key=lambda point: point[0])
    points = [(time, fmean(value / top for _time, value in same)) for time, same in pairs]
    size = len(points) // _MAX_POINTS + 1
    runs = (points[i : i + size] for i in range(0, len(points), size))
    return [(fmean(p[0] for p in run), fmean(p[1] for p in run)) for run in runs]


def evidence(prey: Curve, predator: Curve) -> float:
    """From -1 to 1: high if predators grow among many prey, and prey shrink among predators."""
    return (_response(predator, prey) - _response(prey, predator)) / 2


def _response(grower: Curve, other: Curve) -> float:
    """The correlation between one's growth per head and the other's numbers."""
    growth, numbers = [], []
    for (t0, x0), (t1, x1) in pairwise(grower):
        middle = (t0 + t1) / 2
        after = bisect_left(other, (middle,))
        if 0 < after < len(other) and t1 > t0 and (x0 or x1):
            (s0, y0), (s1, y1) = other[after - 1 : after + 1]
            # Unlike a difference of logarithms, this allows zeros.
            growth.append((x1 - x0) / (abs(x0) + abs(x1)) / (t1 - t0))
            numbers.append(y0 + (y1 - y0) * (middle - s0) / (s1 - s0))
    try:
        found = correlation(growth, numbers) if len(growth) >= _MIN_STEPS else 0.0
    except (StatisticsError, ArithmeticError, ValueError):
        return 0.0
    return found if abs(found) < 2 else 0.0  # not NaN
