"""Many runs at once by Dormand-Prince, each with a step size of its own.

Arrays have a row for each species and a column for each run. A population that is a factor of its
own rate is carried as its logarithm, so that no trough is too deep to come back from.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lv.experiments.arrays import ARRAY_LIBRARY, Array, ArrayFunction
from lv.solvers.dormand_prince import (
    ERROR,
    MAX_GROWTH,
    MIN_SHRINK,
    NODES,
    SMALL_SHARE,
    STAGES,
)
from lv.state.scenario import Scenario

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

TOLERANCE = 1e-6
_GONE = -1e300  # the logarithm of a population of zero, kept finite so that it can be subtracted
_SAFETY = 0.8  # lower than for one run, since a rejected step costs as much as any other
_LONGEST_STEP = 1e120
_FORCED_STEPS = 30  # a step of more than this many dt could pass over a change in the forcing
_WEIGHTS = [np.array(row) for row in STAGES]
_ERROR = np.array(ERROR) / TOLERANCE


@dataclass
class Columns:
    """Arrays whose last axis runs over the same runs."""

    def take(self, which: Any) -> Self:
        """Some of the runs."""
        arrays = (getattr(self, f.name)[..., which] for f in fields(self))
        return type(self)(*map(np.ascontiguousarray, arrays))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The runs of all the parts."""
        names = (f.name for f in fields(cls))
        return cls(*(np.concatenate([getattr(p, name) for p in parts], axis=-1) for name in names))


@dataclass
class Runs(Columns):
    """Where each run has got to."""

    cell: Indices
    values: Array  # a row for each parameter
    time: Array
    step: Array
    carried: Array
    peak: Array  # the largest size so far
    # With two species, their latest turns: [earlier, last][value, time, beside][trough, peak].
    laps: Array


class Turns(NamedTuple):
    """Peaks and troughs, as carried values."""

    species: Indices
    run: Indices
    value: Array
    is_peak: Mask
    time: Array
    beside: Array  # the value of the species before it


class Trace(NamedTuple):
    """Some steps, along the first axis. A rejected step repeats the row before it."""

    times: Array
    carried: Array
    slopes: Array

    def turns(self) -> Turns:
        """Where a slope changes sign, refined on the cubic through the step's ends."""
        rising = self.slopes > 0
        row, species, run = np.nonzero(rising[1:] != rising[:-1])
        before, after = (row, species, run), (row + 1, species, run)
        step = self.times[row + 1, run] - self.times[row, run]
        rise = self.carried[after] - self.carried[before]
        first, last = self.slopes[before] * step, self.slopes[after] * step
        square, cube = 3 * rise - 2 * first - last, first + last - 2 * rise
        root = np.sqrt(square * square - 3 * cube * first)
        share = np.clip(-first / (square - np.sign(first) * root), 0, 1)
        change = share * (first + share * (square + share * cube))
        # A population that was set to zero has jumped, not turned.
        smooth = np.isfinite(change) & (last != 0)
        value = self.carried[before] + np.where(smooth, change, 0)
        share = np.where(smooth, share, 0)
        start, end = self.carried[row, species - 1, run], self.carried[row + 1, species - 1, run]
        time = self.times[row, run] + share * step
        return Turns(species, run, value, rising[before], time, start + share * (end - start))


class Batch:
    """A scenario's equations on arrays. Callers silence numpy's floating-point warnings."""

    def __init__(self, scenario: Scenario) -> None:
        self.problem = scenario.problem
        self.system = system = scenario.system
        logged = [not system.signed and rate is not None for rate in system.per_capita]
        self.logged: Mask = np.array(logged)[:, None]
        self.planar = system.size == 2 and system.autonomous
        self._all_logged = all(logged)
        self._floored = [i for i, log in enumerate(logged) if not (log or system.signed)]
        rates = [(log and system.per_capita[i]) or system.rates[i] for i, log in enumerate(logged)]
        self._slopes: Any = system.compile(rates, ARRAY_LIBRARY)
        self.field = ArrayFunction(system, system.rates)
        self.jacobian = ArrayFunction(system, system.slopes(system.rates))
        self._dt = scenario.dt
        self._longest = _LONGEST_STEP if system.autonomous else _FORCED_STEPS * scenario.dt

    def start(self, varied: Mapping[str, Array]) -> Runs:
        """A run for each column of the given parameters and starts."""
        count = len(next(iter(varied.values())))

        def rows(names: Sequence[str], usual: Sequence[float]) -> Array:
            table = np.empty((len(names), count))
            for row, name, value in zip(table, names, usual, strict=True):
                row[:] = varied.get(name, value)
            return table

        states = rows(self.system.species, self.problem.start)
        largest = np.abs(states).max(axis=0)
        return Runs(
            cell=np.arange(count),
            values=rows(self.system.parameters, self.problem.values),
            time=np.zeros(count),
            step=np.full(count, self._dt),
            carried=self.carry(states),
            peak=np.where(states != 0, np.abs(states), np.where(largest > 0, largest, 1.0)),
            laps=np.full((2, 3, 2, 2 * self.planar, count), np.nan),
        )

    def carry(self, states: Array) -> Array:
        """States as carried values."""
        logs = np.log(states, out=np.full(states.shape, _GONE), where=states > 0)
        return np.where(self.logged, logs, states)

    def states(self, carried: Array) -> Array:
        """Carried values as states."""
        if self._all_logged:
            return np.exp(carried)
        if self.system.signed:
            return carried
        return np.where(self.logged, np.exp(carried), np.maximum(carried, 0))

    def gone(self, carried: Array) -> Mask:
        """The populations that are zero for good."""
        return np.asarray(carried == _GONE)

    def advance(self, runs: Runs, steps: int) -> Trace:
        """Try a number of steps in every run."""
        here, time, step = runs.carried.copy(), runs.time, runs.step
        # A parameter that all the runs share is cheaper as a scalar.
        values = [row[0] if (row == row[0]).all() else row for row in runs.values]
        forced, gone = not self.system.autonomous, self.gone(here)
        any_gone = bool(gone.any())
        stages = np.empty((len(STAGES), *here.shape))

        def find_slopes(stage: int, carried: Array) -> None:
            slopes, now = stages[stage], time + NODES[stage] * step if forced else time
            for i, slope in enumerate(self._slopes(now, self.states(carried), values)):
                slopes[i] = slope
            for i in self._floored:
                np.maximum(slopes[i], 0, out=slopes[i], where=carried[i] <= 0)
            if any_gone:
                np.copyto(slopes, 0, where=gone)

        shape = (steps + 1, *here.shape)
        trace = Trace(np.empty((steps + 1, len(time))), np.empty(shape), np.empty(shape))
        find_slopes(0, here)
        trace.times[0], trace.carried[0], trace.slopes[0] = time, here, stages[0]
        for row in range(1, steps + 1):
            for stage in range(1, len(STAGES)):
                there = np.einsum("s,sij->ij", _WEIGHTS[stage], stages[:stage])
                there *= step
                there += here
                find_slopes(stage, there)
            errors = np.abs(np.einsum("s,sij->ij", _ERROR, stages))
            if not self._all_logged:
                errors /= np.where(self.logged, 1, np.abs(here) + SMALL_SHARE * runs.peak)
            error = errors.max(axis=0) * step
            accepted = error <= 1
            time = time + step * accepted
            np.copyto(here, there, where=accepted)
            np.copyto(stages[0], stages[-1], where=accepted)
            for i in self._floored:
                np.maximum(here[i], 0, out=here[i])
            if self._cut_off(here, trace.slopes[row - 1]):
                gone, any_gone = self.gone(here), True
                find_slopes(0, here)
            # fmax drops NaN, so a step to where the equations have no value shrinks.
            factor = np.minimum(np.fmax(_SAFETY * error**-0.2, MIN_SHRINK), MAX_GROWTH)
            step = np.minimum(step * factor, self._longest)
            trace.times[row], trace.carried[row], trace.slopes[row] = time, here, stages[0]
        runs.carried, runs.time, runs.step = here, time, step
        for extreme in (trace.carried.min(axis=0), trace.carried.max(axis=0)):
            runs.peak = np.maximum(runs.peak, np.abs(self.states(extreme)))
        return trace

    def _cut_off(self, carried: Array, slopes: Array) -> bool:
        """Set to zero what has fallen below the threshold, and say whether anything had."""
        threshold = self.problem.threshold
        if not threshold or self.system.signed:
            return False
        fallen = (carried < np.where(self.logged, math.log(threshold), threshold)) & (slopes < 0)
        np.copyto(carried, np.where(self.logged, _GONE, 0.0), where=fallen)
        return bool(fallen.any())
