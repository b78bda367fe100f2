"""The peaks and troughs of a run, as plain values."""

from typing import NamedTuple

from lv.compiler.runtime import create, sliced
from lv.dynamics.problem import Problem
from lv.jobs import Job
from lv.kernels.adaptive import FOREVER, TOLERANCE
from lv.kernels.turning_points import KEPT, Turns, find_turns
from lv.solvers.loading import load_adaptive


class Turn(NamedTuple):
    """A peak or a trough of one variable. Its coordinate is a logarithm where the solver's is."""

    time: float
    coordinate: float
    is_peak: bool


def turning_points(
    problem: Problem,
    steps: int,
    until: float = FOREVER,
    tolerance: float = TOLERANCE,
    origin: float = 0.0,
) -> Job[list[list[Turn]]]:
    """For each variable, its latest turns within this many steps from the time `origin`."""
    size = problem.system.size
    turns = create(Turns, size)
    load_adaptive(turns.run, problem, tolerance)
    turns.until, turns.run.origin = until, origin
    yield from sliced(find_turns, turns, steps)
    times, kinds, points = turns.times, turns.kinds, turns.points
    found: list[list[Turn]] = [[] for _variable in range(size)]
    for k in (turn % KEPT for turn in range(turns.count)[-KEPT:]):
        i, is_peak = divmod(kinds[k], 2)
        found[i].append(Turn(times[k], points[k * size + i], bool(is_peak)))
    return found
