"""What lasts of a run at each value of a parameter: its turns, its generations, or its rest."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import replace

from lv.analysis.bifurcations import BranchPoint
from lv.analysis.outcome.classification import attractor_of, classify, crossings, follow
from lv.dynamics.problem import Problem
from lv.dynamics.system import State
from lv.experiments.results import Band, Extremes
from lv.jobs import Job, Progress
from lv.kernels.attractors import STEADY, Classifier
from lv.kernels.crossings import JUMPS, KEPT, TURNS
from lv.state.ranges import ParameterRange

MAX_TURNS = 40  # for one species at one value; more would only blacken the picture
_STRIDES = (8, 4, 2, 1)  # each picture adds the values between those of the one before
_SETTLING, _STEPS = 3_000, 6_000  # some fifteen loops of the food chain, and then thirty
_SAME_TURN = 2e-3  # of the swing: about a pixel
_POINTS = 200  # of generations that do not repeat, at one value: about one for each pixel
_MOST_LOOKS = 6  # of KEPT generations each, to find that many in a zoomed view

Lasting = tuple[Extremes, State]  # and a state on the attractor


def find_extremes(
    problem: Problem, vary: ParameterRange, band: Band, *, rests: bool
) -> Job[list[Extremes]]:
    """What lasts at each value where the run oscillates, or with `rests` settles; coarsely first.

    Where an oscillation of differential equations ends, it is carried on to the next value as a
    start. If it lasts there, it is a second attractor beside the one that the start leads to.
    """
    values, found = vary.values, dict[int, Lasting | None]()

    def at(k: int, start: State) -> Job[Lasting | None]:
        own = replace(problem.with_value(vary.name, values[k]), start=start)
        return _lasting(own, values[k], band, rests=rests)

    def so_far() -> list[Extremes]:
        return [lasting[0] for k in sorted(found) if (lasting := found[k])]

    for stride in _STRIDES:
        for k in (k for k in range(0, vary.count, stride) if k not in found):
            yield Progress(len(found) / vary.count)
            found[k] = yield from at(k, problem.start)
        if stride > 1:
            yield Progress(len(found) / vary.count, so_far())
    upward = [(k, k + 1) for k in range(vary.count - 1) if problem.ordinary]
    for before, k in [*upward, *(pair[::-1] for pair in reversed(upward))]:
        if not found[k] and (neighbour := found[before]):
            found[k] = yield from at(k, neighbour[1])
    return so_far()


def find_rests(problem: Problem, vary: ParameterRange) -> Job[list[BranchPoint]]:
    """The state at which the run comes to rest, at each value where it does."""
    found = []
    for value in vary.values:
        cell = yield from classify(problem.with_value(vary.name, value))
        if cell.kind == STEADY:
            found.append(BranchPoint(value, tuple(cell.run.state), "neutral"))
        yield None
    return found


def _lasting(problem: Problem, value: float, band: Band, *, rests: bool) -> Job[Lasting | None]:
    cell = yield from classify(problem)
    attractor = attractor_of(cell.kind, cell.present, signed=problem.system.signed)
    state = tuple(cell.run.state)
    if attractor.kind != "oscillating":
        steady = rests and cell.kind == STEADY
        return (Extremes(value, tuple((x,) for x in state)), state) if steady else None
    columns = yield from (_generations(cell, band) if cell.run.discrete else _turns(problem, cell))
    pairs = zip(columns, attractor.present, strict=True)
    return Extremes(value, tuple(tuple(column) * there for column, there in pairs)), state


def _generations(cell: Classifier, band: Band) -> Job[list[list[float]]]:
    """Each variable's values in some generations that lie within the band."""
    found: list[State] = []
    for _look in range(_MOST_LOOKS):
        first = cell.count
        yield from follow(cell, math.inf, KEPT // 2)
        states = (state for section, state in crossings(cell, first) if section == JUMPS)
        found += (state for state in states if band.low <= state[band.species] <= band.high)
        if len(found) >= _POINTS or not found:
            break
    return [sorted({float(f"{x[i]:.9g}") for x in found[-_POINTS:]}) for i in range(cell.size)]


def _turns(problem: Problem, cell: Classifier) -> Job[list[list[float]]]:
    """Each variable's distinct peaks and troughs, and its values at either end of its jumps."""
    yield from follow(cell, math.inf, _SETTLING)
    first = cell.count
    yield from follow(cell, math.inf, _STEPS)
    seen, found = crossings(cell, first), []
    for i, logarithmic in enumerate(problem.system.logarithmic):
        sections = JUMPS, TURNS + 2 * i, TURNS + 2 * i + 1
        sides = [[state[i] for each, state in seen if each == section] for section in sections]
        sides[0] += [cell.low[i], cell.high[i]] * bool(sides[0])
        found.append(_distinct(sides, logarithmic=logarithmic))
    return found


def _distinct(sides: Sequence[list[float]], *, logarithmic: bool) -> list[float]:
    """Values in order, one for each cluster in each list, thinned evenly if there are too many."""

    def place(x: float) -> float:
        return math.log(max(x, 1e-300)) if logarithmic else x

    everything = [place(x) for side in sides for x in side]
    width = _SAME_TURN * (max(everything, default=0) - min(everything, default=0))
    kept = set()
    for side in map(sorted, sides):
        picks, first = [], 0
        while first < len(side):
            end = bisect.bisect(side, place(side[first]) + width, key=place)
            picks.append(side[(first + end - 1) // 2])
            first = end
        count = min(len(picks), MAX_TURNS // max(sum(map(bool, sides)), 1))
        kept |= {picks[k * (len(picks) - 1) // max(count - 1, 1)] for k in range(count)}
    return sorted(kept)
