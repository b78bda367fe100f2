"""The largest Lyapunov exponent, from a twin orbit that is pulled back in at intervals."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from lv.analysis.attractors.flow import SLICE, LostError, Row, follow, sample, solver_from
from lv.jobs import Job
from lv.solvers.problem import Problem

_TOLERANCE = 1e-9
_GAP = 1e-5
_BLOCKS, _INTERVALS = 20, 50
# A regular orbit's twin drifts off in proportion to time, which makes fewer e-folds than this.
_MIN_STRETCH = 25.0


@dataclass(frozen=True)
class Exponent:
    """An estimate, its standard error, and whether it shows chaos."""

    value: float
    error: float
    chaotic: bool


def largest_exponent(problem: Problem, row: Row, scales: Sequence[float]) -> Job[Exponent]:
    """Estimate it from a point on the attractor. May raise LostError."""
    solver = solver_from(problem, row, _TOLERANCE)
    units = [scale or 1.0 for scale in scales]
    offset = [
        _GAP * x / unit / (i + 1) for i, (x, unit) in enumerate(zip(row[1:], units, strict=True))
    ]
    stretches, durations = [0.0] * _BLOCKS, [0.0] * _BLOCKS
    for interval in range(-_INTERVALS, _BLOCKS * _INTERVALS):
        length = math.hypot(*offset)
        rows = yield from follow(solver, SLICE)
        if not rows or not length:
            raise LostError
        start = [
            x + d * unit * _GAP / length for x, d, unit in zip(row[1:], offset, units, strict=True)
        ]
        if not problem.system.signed:
            start = [abs(x) for x in start]
        twin = yield from sample(
            solver_from(problem, (row[0], *start), _TOLERANCE), rows[-1][:1], 5 * SLICE
        )
        if not twin:
            raise LostError
        offset = [
            (a - b) / unit for a, b, unit in zip(twin[0][1:], rows[-1][1:], units, strict=True)
        ]
        # The first intervals only let the offset turn toward the fastest-growing direction.
        if interval >= 0:
            stretches[interval // _INTERVALS] += math.log(math.hypot(*offset) / _GAP)
            durations[interval // _INTERVALS] += rows[-1][0] - row[0]
        row = rows[-1]
    value = sum(stretches) / sum(durations)
    rates = [stretch / duration for stretch, duration in zip(stretches, durations, strict=True)]
    error = statistics.stdev(rates) / math.sqrt(_BLOCKS)
    lasting = sum(stretches[-_BLOCKS // 4 :]) > _MIN_STRETCH / 4
    return Exponent(value, error, value > 4 * error and sum(stretches) > _MIN_STRETCH and lasting)
