"""Where a run with generations, delays or events ends up, at each value of a parameter."""

import math
from collections.abc import Sequence

from lv.analysis.outcome.returns import CELL_WINDOW, Watch
from lv.dynamics.generations import Generations
from lv.dynamics.problem import Problem
from lv.dynamics.system import State
from lv.experiments.results import Band, Extremes
from lv.jobs import Job, Progress
from lv.kernels.returns import KEPT
from lv.state.ranges import ParameterRange

_STRIDES = (8, 4, 2, 1)  # each picture adds the values between those of the one before
_POINTS = 200  # of a run that does not repeat, at one value: about one for each pixel
_CLIMB = 1.01  # an undecided run that is still rising by this factor shows nothing lasting
_MOST_WINDOWS = 12  # of further returns, to find that many in a zoomed view


def settled(problem: Problem, name: str, value: float) -> Job[Watch]:
    """The run at one value of a parameter, watched to its verdict."""
    watch = Watch(problem.with_value(name, value))
    yield from watch.settle(CELL_WINDOW)
    return watch


def _climbing(rows: Sequence[State]) -> bool:
    """Whether some variable is larger throughout the last quarter of the rows than in the first."""
    quarter = len(rows) // 4 or 1
    columns = ([abs(x) for x in column] for column in list(zip(*rows, strict=True))[1:])
    return any(min(c[-quarter:]) > _CLIMB * max(c[:quarter]) for c in columns)


def _states(watch: Watch, band: Band, *, rests: bool) -> Job[Sequence[State]]:
    """The states to plot: returns, and for a flow also the ends of each variable's range."""
    record, discrete = watch.record, isinstance(watch.problem.system, Generations)
    if watch.kind in {"steady", "landed"}:
        return [watch.state] * (rests and watch.kind == "steady")
    if watch.kind in {"unbounded", "stopped"} or not watch.rows:
        return []
    ends = [] if discrete else [tuple(record.low), tuple(record.high)]
    if watch.cycle:
        ends = [] if discrete else [watch.cycle.lows, watch.cycle.highs]
        return [*ends, *(row[1:] for row in watch.rows if discrete or record.watched < 0)]
    if watch.kind != "irregular" and (not discrete or _climbing(watch.rows)):
        return []  # it may yet die down, or grow without end
    rows, found = watch.rows, list[State]()
    for _window in range(_MOST_WINDOWS if discrete else 1):
        found += (row[1:] for row in rows if band.low <= row[1 + band.species] <= band.high)
        first = record.count
        if len(found) >= _POINTS or not discrete or not found:
            break
        yield from watch.window(KEPT, math.inf)
        rows = watch.returns(first)
    if record.watched >= 0:  # only the watched variable has a peak at a return
        found = [
            tuple(x if i == record.watched else ends[1][i] for i, x in enumerate(s)) for s in found
        ]
    return [*ends, *found[-_POINTS:]]


def find_orbits(
    problem: Problem, vary: ParameterRange, band: Band, *, rests: bool
) -> Job[list[Extremes]]:
    """The lasting states at each value, coarsely at first. With `rests`, steady states too."""
    values, found = vary.values, dict[int, Extremes | None]()
    for stride in _STRIDES:
        for k in (k for k in range(0, vary.count, stride) if k not in found):
            yield Progress(len(found) / vary.count)
            watch = yield from settled(problem, vary.name, values[k])
            states = yield from _states(watch, band, rests=rests)
            columns = tuple(tuple(sorted(set(column))) for column in zip(*states, strict=True))
            found[k] = Extremes(values[k], columns) if states else None
        so_far = [extremes for k in sorted(found) if (extremes := found[k])]
        if stride > 1:
            yield Progress(len(found) / vary.count, so_far)
    return so_far
