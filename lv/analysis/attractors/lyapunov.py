"""The largest Lyapunov exponent, with its standard error from blocks of one long run."""

import math
import statistics
from dataclasses import dataclass, replace

from lv.compiler.runtime import create, sliced
from lv.jobs import Job
from lv.kernels.coordinates import Adaptive
from lv.kernels.lyapunov import Twins, stretch_twins
from lv.solvers.loading import load_adaptive
from lv.solvers.problem import Problem

_TOLERANCE = 4e-7  # an exponent is an average, which needs a long run more than an exact one
_BLOCKS, _BLOCK_STEPS = 20, 2_000  # enough for a standard error of about 5% on the food chain
# A regular orbit's twin drifts off in proportion to time, which makes fewer e-folds than this.
_MIN_STRETCH = 25.0


@dataclass(frozen=True)
class Exponent:
    """An estimate, its standard error, and whether it shows chaos."""

    value: float
    error: float
    chaotic: bool


def largest_exponent(problem: Problem, run: Adaptive) -> Job[Exponent | None]:
    """Estimate it from where a run has got to. None if the run cannot be followed further."""
    twins = create(Twins, problem.system.size)
    for record in (twins.run, twins.twin):
        load_adaptive(record, replace(problem, start=tuple(run.state)), _TOLERANCE)
        record.origin = run.time
    twins.twin.threshold = 0.0  # it loses a species when the run does
    stretches, durations = [], []
    for _block in range(_BLOCKS + 1):
        began, twins.stretch = twins.run.time, 0.0
        if (yield from sliced(stretch_twins, twins, _BLOCK_STEPS)) or twins.run.time == began:
            return None
        stretches.append(twins.stretch)
        durations.append(twins.run.time - began)
    # The first block only lets the gap turn toward the direction that grows fastest.
    del stretches[0], durations[0]
    if not math.isfinite(value := sum(stretches) / sum(durations)):
        return None
    rates = [stretch / duration for stretch, duration in zip(stretches, durations, strict=True)]
    error = statistics.stdev(rates) / math.sqrt(_BLOCKS)
    lasting = sum(stretches[-_BLOCKS // 4 :]) > _MIN_STRETCH / 4
    return Exponent(value, error, value > 4 * error and sum(stretches) > _MIN_STRETCH and lasting)
