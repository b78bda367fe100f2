"""Recognising a closed orbit, measuring it, and testing whether it attracts."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

from lv.analysis.attractors.flow import (
    LostError,
    Row,
    distance,
    exact_peak,
    peak_indices,
    sample,
    solver_from,
    spans,
)
from lv.analysis.equilibria.search import Equilibrium
from lv.equations.system import State
from lv.jobs import Job
from lv.solvers.problem import Problem

MAX_PEAKS = 32  # in one period
# Two peaks this close, as a share of each species' range, are the same point.
_CLOSED = 1e-6
# ... but if an earlier peak is this close too, a shorter cycle is still being approached.
_NEARLY_CLOSED = 1e-3
_SAMPLES = 2_000
_WORK = 40_000
_NUDGE = 0.02


@dataclass(frozen=True)
class Cycle:
    """One period. `lags` gives how long after the first species' highest peak each has its own."""

    start: State
    period: float
    lows: State
    highs: State
    means: State
    lags: tuple[float | None, ...]


def closing(
    problem: Problem, rows: Sequence[Row], scales: Sequence[float]
) -> Job[tuple[State, float] | None]:
    """A point of the orbit and its period, if the end of these rows repeats itself."""
    ranges = spans(rows[len(rows) // 2 :])
    moving = [i for i, span in enumerate(ranges) if span > _CLOSED * scales[i]]
    candidates = [(len(found), i, found) for i in moving if len(found := peak_indices(rows, i)) > 1]
    if not candidates:
        return None
    _count, species, indices = min(candidates)
    units = [span if i in moving else scales[i] for i, span in enumerate(ranges)]
    last = exact_peak(problem, rows, indices[-1], species)
    for index in indices[-2 : -MAX_PEAKS - 2 : -1]:
        yield None
        peak = exact_peak(problem, rows, index, species)
        gap = distance(peak[1:], last[1:], units)
        # Rounding makes tiny peaks in a run that has come to rest.
        if spans(rows[index : indices[-1] + 1])[species] < _NEARLY_CLOSED * ranges[species]:
            return None
        if gap < _NEARLY_CLOSED:
            # A rare species that is still multiplying will change the picture later.
            invading = any(0 < a * (1 + 1e-4) < b for a, b in zip(peak[1:], last[1:], strict=True))
            closed = gap < _CLOSED and (problem.system.signed or not invading)
            return (last[1:], last[0] - peak[0]) if closed else None
    return None


def measure(problem: Problem, start: State, period: float) -> Job[Cycle]:
    """Go once round, and a little more so that no peak falls on the edge."""
    times = [period * k / _SAMPLES for k in range(1, _SAMPLES + _SAMPLES // 10)]
    rows = yield from sample(solver_from(problem, (0.0, *start)), times, _WORK)
    if (
        len(rows) < len(times)
        or distance(rows[_SAMPLES - 1][1:], start, [max(spans(rows))] * len(start)) > _NEARLY_CLOSED
    ):
        raise LostError
    lows, highs, peak_times = [], [], []
    for i in range(len(start)):
        yield None
        top, bottom = (_extreme(problem, rows, i, sign) for sign in (1, -1))
        highs.append(top[i + 1])
        lows.append(bottom[i + 1])
        peak_times.append(top[0] if highs[i] - lows[i] > 1e-7 * abs(highs[i]) else None)
    # Over a whole period, the plain mean of even samples is exact to many digits.
    means = tuple(
        math.fsum(row[i + 1] for row in rows[:_SAMPLES]) / _SAMPLES for i in range(len(start))
    )
    first = peak_times[0]
    lags = tuple(None if t is None or first is None else (t - first) % period for t in peak_times)
    return Cycle(start, period, tuple(lows), tuple(highs), means, lags)


def _extreme(problem: Problem, rows: Sequence[Row], species: int, sign: int) -> Row:
    def height(row: Row) -> float:
        return sign * row[species + 1]

    turns = peak_indices(rows, species, sign)
    if not turns:
        return max(rows, key=height)
    index = max(turns, key=lambda j: height(rows[j]))
    return max(rows[index], exact_peak(problem, rows, index, species), key=height)


def attracts(problem: Problem, cycle: Cycle) -> Job[bool | None]:
    """Nudge the orbit inward. True if it comes back, False if it stays off, None if unclear."""
    ranges = [high - low for low, high in zip(cycle.lows, cycle.highs, strict=True)]
    species = max(
        range(len(ranges)), key=lambda i: ranges[i] / (abs(cycle.highs[i]) + ranges[i] or 1)
    )
    nudged = (x + _NUDGE * (mean - x) for x, mean in zip(cycle.start, cycle.means, strict=True))
    solver = solver_from(problem, (0.0, *nudged))
    gaps = []
    for laps in (4, 12):
        times = [cycle.period * (laps + 1.3 * k / _SAMPLES) for k in range(_SAMPLES)]
        rows = yield from sample(solver, times, 4 * _WORK)
        if len(rows) < len(times):
            return None
        top = _extreme(problem, rows, species, 1)[species + 1]
        gaps.append(abs(top - cycle.highs[species]) / ranges[species])
    early, late = gaps
    if late < 10 * _CLOSED or late < 0.995 * early:
        return True
    # On a small orbit, nonlinear damping is too weak to see.
    large = ranges[species] > 0.02 * abs(cycle.highs[species])
    return False if large and abs(late - early) < 1e-5 * early + 1e-8 else None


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
