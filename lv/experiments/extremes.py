"""The lasting peaks and troughs of the run, or its resting state, at each value of a parameter."""

import bisect
import math
from dataclasses import replace

from lv.analysis.bifurcations import BranchPoint
from lv.analysis.outcome.classification import attractor_of, classify
from lv.analysis.outcome.turns import Turn, turning_points
from lv.dynamics.problem import Problem
from lv.dynamics.system import State
from lv.experiments.results import Extremes
from lv.jobs import Job, Progress
from lv.state.ranges import ParameterRange
from lv.state.scenario import Scenario

MAX_TURNS = 40  # for one species at one value; more would only blacken the picture
_STEPS, _TOLERANCE = 10_000, 1e-7  # some fifty loops of the food chain
_SAME_TURN = 2e-3  # of the swing: about a pixel


def find_extremes(scenario: Scenario, vary: ParameterRange) -> Job[list[Extremes]]:
    """The distinct turns at each value where the classifier finds that the run oscillates.

    Where an oscillation ends, it is carried on to the next value as a start. If it lasts there,
    it is a second attractor beside the one that the scenario's own start leads to.
    """
    values, found = vary.values, dict[int, tuple[Extremes, State]]()
    for k, value in enumerate(values):
        yield Progress(k / vary.count)
        if oscillation := (yield from _oscillation(scenario.problem, vary.name, value)):
            found[k] = oscillation
    upward = [(k, k + 1) for k in range(vary.count - 1)]
    for before, k in [*upward, *(pair[::-1] for pair in reversed(upward))]:
        if k not in found and before in found:
            carried = replace(scenario.problem, start=found[before][1])
            if oscillation := (yield from _oscillation(carried, vary.name, values[k])):
                found[k] = oscillation
    return [found[k][0] for k in sorted(found)]


def find_rests(problem: Problem, vary: ParameterRange) -> Job[list[BranchPoint]]:
    """The state at which the run comes to rest, at each value where it does."""
    found = []
    for value in vary.values:
        cell = yield from classify(problem.with_value(vary.name, value))
        if attractor_of(cell.kind, cell.present, signed=problem.system.signed).kind == "steady":
            found.append(BranchPoint(value, tuple(cell.run.state), "neutral"))
        yield None
    return found


def _oscillation(problem: Problem, name: str, value: float) -> Job[tuple[Extremes, State] | None]:
    """The turns at one value of a parameter and a state on the attractor, if the run oscillates."""
    problem = problem.with_value(name, value)
    cell = yield from classify(problem)
    attractor = attractor_of(cell.kind, cell.present, signed=problem.system.signed)
    if attractor.kind != "oscillating":
        return None
    settled = replace(problem, start=tuple(cell.run.state))
    turns = yield from turning_points(settled, _STEPS, tolerance=_TOLERANCE, origin=cell.run.time)
    # The earlier ones may still be closing in on the attractor.
    lasting = (
        _distinct(own[len(own) // 3 :]) * there
        for own, there in zip(turns, attractor.present, strict=True)
    )
    pairs = zip(lasting, problem.system.logarithmic, strict=True)
    sizes = tuple(tuple(map(math.exp, xs) if log else xs) for xs, log in pairs)
    return Extremes(value, sizes), settled.start


def _distinct(turns: list[Turn]) -> list[float]:
    """The coordinates in order, one for each cluster, thinned evenly if there are too many."""
    everything = [turn.coordinate for turn in turns]
    width = _SAME_TURN * (max(everything, default=0) - min(everything, default=0))
    kept = set()
    for is_peak in (False, True):
        side, picks, first = sorted(t.coordinate for t in turns if t.is_peak == is_peak), [], 0
        while first < len(side):
            end = bisect.bisect(side, side[first] + width)
            picks.append(side[(first + end - 1) // 2])
            first = end
        count = min(len(picks), MAX_TURNS // 2)
        kept |= {picks[k * (len(picks) - 1) // max(count - 1, 1)] for k in range(count)}
    return sorted(kept)
