"""The largest Lyapunov exponent, with its standard error from blocks of one long run."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lv.analysis.equilibria.multipliers import generation_slopes
from lv.compiler.runtime import clone, create, sliced
from lv.dynamics.problem import Problem, distance
from lv.dynamics.system import State
from lv.equations.tree import MATH_ERRORS
from lv.jobs import Job
from lv.kernels.coordinates import Adaptive
from lv.kernels.lyapunov import Twins, stretch_twins
from lv.kernels.returns import Returns, follow_returns
from lv.solvers.factory import make_solver
from lv.solvers.loading import load_adaptive
from lv.solvers.trajectory import as_rows

_TOLERANCE = 4e-7  # an exponent is an average, which needs a long run more than an exact one
_BLOCKS, _BLOCK_STEPS = 20, 2_000  # enough for a standard error of about 5% on the food chain
# A regular orbit's twin drifts off in proportion to time, which makes fewer e-folds than this.
_MIN_STRETCH = 25.0
_GENERATIONS = 1_500  # in a block, shared among the variables
# A nudge, and the gaps between which its growth is timed: above the error, and still linear.
_NUDGE, _SMALL_GAP, _LARGE_GAP = 1e-8, 1e-7, 1e-3
_NUDGES, _LOOKS, _LOOK_STEPS = 12, 300, 20_000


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
    return _estimate(stretches[1:], durations[1:])


def exponent_of_generations(problem: Problem, run: Adaptive) -> Job[Exponent | None]:
    """The same for difference equations, from the stretch that each Jacobian gives to a vector."""
    size, time = problem.system.size, run.time
    solver, count = (
        make_solver(replace(problem.later(time), start=tuple(run.state))),
        _GENERATIONS // size,
    )
    vector, stretches = [1 / (i + 1) for i in range(size)], []
    for _block in range(_BLOCKS + 1):
        stretch = 0.0
        for k, row in enumerate(as_rows(solver.advance(count), size)):
            try:
                slopes = generation_slopes(problem, (row[0] + time, *row[1:]))
                vector = [math.fsum(map(operator.mul, own, vector)) for own in slopes]
                stretch += math.log(length := math.hypot(*vector))
            except MATH_ERRORS:
                return None
            vector = [x / length for x in vector]
            if not k % 100:
                yield None
        stretches.append(stretch)
    return None if solver.events.stop else _estimate(stretches[1:], [count] * _BLOCKS)


def exponent_by_nudges(record: Returns, returns: Sequence[State]) -> Job[Exponent | None]:
    """The same for delays and events, by timing how soon nudged copies of the run draw away."""
    interval = (returns[-1][0] - returns[0][0]) / len(returns)
    sizes = [max(high, -low) for low, high in zip(record.low, record.high, strict=True)]
    stretches, durations = [], []
    for _nudge in range(_NUDGES if interval else 0):
        twin, time = clone(record), record.run.time
        twin.nudge, small, began = _NUDGE, _NUDGE, time
        for _look in range(_LOOKS):
            record.until = twin.until = time = (
                time + math.ceil(interval) if record.run.discrete else time + interval
            )
            for run in (record, twin):
                if not (yield from sliced(follow_returns, run, _LOOK_STEPS)) or run.run.status:
                    return None
            gap = distance(record.final, twin.final, sizes)
            if gap > _LARGE_GAP:
                break
            if gap > _SMALL_GAP >= small:
                small, began = gap, time
            yield None
        else:
            return None
        stretches.append(math.log(gap / small))
        durations.append(time - began)
    return _estimate(stretches, durations) if stretches else None


def _estimate(stretches: Sequence[float], durations: Sequence[float]) -> Exponent | None:
    """From the logarithm of the growth in each of some blocks of time."""
    if not math.isfinite(value := sum(stretches) / sum(durations)):
        return None
    rates = [stretch / duration for stretch, duration in zip(stretches, durations, strict=True)]
    count = len(rates)
    error = math.dist(rates, [sum(rates) / count] * count) / math.sqrt(count * (count - 1))
    lasting = sum(stretches[-len(rates) // 4 :]) > _MIN_STRETCH / 4
    return Exponent(value, error, value > 4 * error and sum(stretches) > _MIN_STRETCH and lasting)
