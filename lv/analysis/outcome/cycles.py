"""Measuring a closed orbit, and testing whether it attracts."""

import bisect
import cmath
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lv.analysis.outcome.turns import turning_points
from lv.dynamics.problem import Problem, distance
from lv.dynamics.stability import Equilibrium
from lv.dynamics.system import State
from lv.jobs import Job
from lv.solvers.factory import make_solver

_SAMPLES = 2_000  # over a whole period, the plain mean of even samples is exact to many digits
_STEPS = 200_000  # for thirteen laps of a stiff cycle
_CLOSED = 1e-3  # of each variable's range: a lap that misses by more was not on the cycle
_NUDGE = 0.02  # of the way to the mean: large beside the error, and still nearly linear
_GENTLE = 1e-3  # a smaller nudge, for a cycle that the usual one throws the run off


@dataclass(frozen=True)
class Cycle:
    """One period. `lags` gives how long after the first species' highest peak each has its own."""

    start: State
    period: float
    lows: State
    highs: State
    means: State
    lags: tuple[float | None, ...]
    jumps: float = 1.0  # the least share of the time in which a variable makes half of its moves


def _turns(
    problem: Problem, start: State, began: float, until: float
) -> Job[list[list[tuple[float, float]]]]:
    """The value and the time of each variable's turns between two times."""
    turns = yield from turning_points(replace(problem, start=start), _STEPS, until)
    return [
        [(math.exp(x) if log else x, time) for time, x, _is_peak in own if time >= began]
        for own, log in zip(turns, problem.system.logarithmic, strict=True)
    ]


def measure(problem: Problem, start: State, period: float) -> Job[Cycle | None]:
    """Go round from a point of a cycle. None if the orbit does not close after all."""
    times = [period * k / _SAMPLES for k in range(1, _SAMPLES + 1)]
    rows = yield from make_solver(replace(problem, start=start)).sampling(times, _STEPS)
    columns = [rows[i + 1 :: len(start) + 1] for i in range(len(start))]
    if len(columns[0]) < _SAMPLES:
        return None
    # A little more than a lap, so that no peak falls on the edge.
    turns = yield from _turns(problem, start, 0.0, 1.1 * period)
    values = [[*column, *(x for x, _t in own)] for column, own in zip(columns, turns, strict=True)]
    lows, highs = tuple(map(min, values)), tuple(map(max, values))
    # A variable that barely moves, or has faded to rounding error, is held to its size instead.
    triples = zip(lows, highs, problem.start, strict=True)
    swings = [high - low + 1e-3 * (abs(high) + abs(first)) for low, high, first in triples]
    if distance(rows[-len(start) :], start, swings) > _CLOSED:
        return None
    peaks = [max(own)[1] if own else None for own in turns]
    lags = tuple(None if t is None or peaks[0] is None else (t - peaks[0]) % period for t in peaks)
    means = tuple(math.fsum(column) / _SAMPLES for column in columns)
    jumps = min(map(_time_for_half, columns, problem.system.logarithmic))
    return Cycle(start, period, lows, highs, means, lags, jumps)


def _time_for_half(column: Sequence[float], logarithmic: bool) -> float:
    """The share of some even samples between which a variable makes half of all its moves."""
    if logarithmic:  # a boom after a deep trough is steady growth, and no jump
        column = [math.log(x) for x in column] if min(column) > 0 else [0.0]
    moves = sorted((abs(b - a) for a, b in itertools.pairwise(column)), reverse=True)
    totals = list(itertools.accumulate(moves))
    if not totals or totals[-1] <= 1e-6 * max(map(abs, column)):
        return 1.0
    return bisect.bisect(totals, totals[-1] / 2) / _SAMPLES


def _after_nudge(problem: Problem, cycle: Cycle, nudge: float) -> Job[tuple[float, float, bool]]:
    """How far a nudged orbit is off after 4 laps and after 12, and whether the cycle is large.

    The gaps are shares of the range of the variable that swings most; infinite if it stops turning.
    """
    ranges = [high - low for low, high in zip(cycle.lows, cycle.highs, strict=True)]
    swings = [x / (abs(high) + x or 1) for x, high in zip(ranges, cycle.highs, strict=True)]
    species = max(range(len(ranges)), key=lambda i: (cycle.lags[i] is not None, swings[i]))
    least = -math.inf if problem.system.signed else 0.0
    pairs = zip(cycle.start, cycle.means, strict=True)
    nudged = tuple(max(x + nudge * (mean - x), x / 2 + least) for x, mean in pairs)
    gaps = []
    for laps in (4, 12):
        turns = yield from _turns(problem, nudged, laps * cycle.period, (laps + 1.3) * cycle.period)
        peak = max(turns[species])[0] if turns[species] else math.inf
        gaps.append(abs(peak - cycle.highs[species]) / (ranges[species] or 1))
    return gaps[0], gaps[1], ranges[species] > 0.02 * abs(cycle.highs[species])


def attracts(problem: Problem, cycle: Cycle) -> Job[bool | None]:
    """Nudge the orbit inward. True if it comes back, False if it stays off, None if unclear."""
    early, late, large = yield from _after_nudge(problem, cycle, _NUDGE)
    if early + late == math.inf:
        return None
    if late < 1e-5 or late < 0.995 * early:
        return True
    if late > 5 * _NUDGE:  # thrown right off, as from a cycle with chaos close beside it
        early, late, _large = yield from _after_nudge(problem, cycle, _GENTLE)
        return late < min(0.995 * early, _GENTLE) or None
    # On a small orbit, nonlinear damping is too weak to see.
    return False if large and abs(late - early) < 1e-5 * early + 1e-8 else None


def repels(problem: Problem, cycle: Cycle) -> Job[bool]:
    """Whether an orbit that is nudged inward, or one nudged outward, moves further off."""
    for nudge in (_NUDGE, -_NUDGE):
        early, late, _large = yield from _after_nudge(problem, cycle, nudge)
        if late > 1e-3 and late >= 1.005 * early:
            return True
    return False


@dataclass(frozen=True)
class SmallOrbit:
    """What the linearisation predicts. Amplitudes are fixed only around a centre."""

    period: float
    means: State
    lag: float | None
    amplitudes: State | None


def small_orbit(equilibrium: Equilibrium, start: State) -> SmallOrbit | None:
    """The formulas at an equilibrium with complex eigenvalues."""
    value = next((z for z in equilibrium.eigenvalues if z.imag > 0), None)
    if value is None:
        return None
    speed, lag, amplitudes = value.imag, None, None
    if len(start) == 2:
        (a, b), _second = equilibrium.jacobian
        lag = (-cmath.phase((value - a) / b) % math.tau) / speed
        if equilibrium.kind == "centre":
            u, v = offsets = [x - rest for x, rest in zip(start, equilibrium.state, strict=True)]
            pairs = zip(offsets, equilibrium.jacobian, strict=True)
            amplitudes = tuple(math.hypot(x, (row[0] * u + row[1] * v) / speed) for x, row in pairs)
    return SmallOrbit(math.tau / speed, equilibrium.state, lag, amplitudes)
