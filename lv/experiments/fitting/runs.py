"""The model's values at the data's times, with the work counted."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lv.equations.tree import MATH_ERRORS
from lv.experiments.arrays import Array
from lv.experiments.fitting.target import Target
from lv.experiments.fitting.unknowns import Unknowns
from lv.solvers.adaptive import NO_LIMIT
from lv.solvers.dormand_prince import ABSENT, FLOORED, FREE, LOG, kernel

ROUGH, FINE, EXACT = 1e-4, 1e-6, 1e-9  # tolerances
_CHUNK = 16  # steps between counts
_STEPS_PER_PACE, _MOST_STEPS = 150, 20_000
_PLAIN_SIZE = 18  # the nodes in the classic model's equations
_FAINT = 0.2  # of a species' size; under squared loss, smaller values may be mostly noise


class _Leg(NamedTuple):
    """A stretch of time, and for each species seen in it, the places in its rows and the values."""

    times: list[float]
    seen: list[tuple[int, list[tuple[int, float]]]]


class Runner:
    """`spent` counts work in steps of the classic model, so that limits do not need a clock."""

    def __init__(self, target: Target, unknowns: Unknowns) -> None:
        self.target, self.unknowns = target, unknowns
        self.system = system = unknowns.scenario.system
        self.spent = 0.0
        self._weight = max(1.0, sum(rate.size for rate in system.rates) / _PLAIN_SIZE)
        self._allowed = min(_STEPS_PER_PACE * (4 + target.span / target.pace), _MOST_STEPS)
        self._left = 0.0
        self._times: list[float] = target.times[1:].tolist()
        self._places = target.row * (system.size + 1) + target.species + 1
        self._modes = [FREE if system.signed else LOG if x else FLOORED for x in unknowns.logged]
        self._typical = min(target.sizes.values())
        self._legs = self._split()

    def model(self, point: Array, tolerance: float, pull: float = 0.0) -> Array:
        """In the loss's terms; NaN if the run cannot be followed.

        With `pull`, the run is drawn toward the data at that rate per pace. It then cannot drift
        out of phase, which is what gives cycles their many false minima.
        """
        values, state = self.unknowns.numbers(point)
        rows, time = [0.0, *state], 0.0
        self._left = self._allowed * (FINE / min(tolerance, FINE)) ** 0.2
        self.spent += 4 + len(self._places) / 10
        for leg in self._legs if pull else [_Leg(self._times, [])]:
            if not self._follow(time, state, values, leg.times, tolerance, rows):
                return np.full(len(self._places), np.nan)
            gain = 1 - math.exp(-pull * (leg.times[-1] - time) / self.target.pace)
            time, state = leg.times[-1], rows[-len(state) :]
            for i, seen in leg.seen:
                state[i] = self._pulled(i, state[i], [(rows[at], x) for at, x in seen], gain)
        return self.target.in_loss_terms(np.array(rows)[self._places])

    def _pulled(self, i: int, value: float, pairs: list[tuple[float, float]], gain: float) -> float:
        predicted = seen = 0.0
        for one_predicted, one_seen in pairs:
            predicted += one_predicted / len(pairs)
            seen += one_seen / len(pairs)
        if self.target.log and value > 0 and predicted > 0:
            return value * math.pow(seen / predicted, gain)
        if self.system.signed:
            return value + gain * (seen - predicted)
        clear = (predicted * predicted + seen * seen) / (_FAINT * self.target.sizes[i]) ** 2
        return max(value + gain * (seen - predicted) * clear / (1 + clear), 0.1 * value)

    def _follow(
        self,
        time: float,
        state: Sequence[float],
        values: Sequence[float],
        times: list[float],
        tolerance: float,
        rows: list[float],
    ) -> bool:
        # Not through Solver, whose first step is a fixed time and so depends on the units.
        modes = tuple(
            ABSENT if mode == LOG and x <= 0 else mode
            for mode, x in zip(self._modes, state, strict=True)
        )
        first = self.target.pace * 2 * tolerance**0.2
        steps = kernel(self.system, modes)(
            time, first, state, values, tolerance, self._typical, 0.0, {}, NO_LIMIT, 0
        )
        try:
            next(steps)
            while times and self._left > 0:
                reached, _time, cause = steps.send((times, len(times), rows, _CHUNK, NO_LIMIT))
                times = times[reached:]
                cost = _CHUNK if times else _CHUNK // 4
                self._left -= cost
                self.spent += cost * self._weight
                if cause:
                    return False
        except MATH_ERRORS:
            return False
        return not times

    def _split(self) -> list[_Leg]:
        """Legs of about half a pace or more, so that dense data are averaged before they pull."""
        target, legs, began = self.target, [_Leg([], [])], 0.0
        leg_of_row = [-1]
        for time in self._times:
            if legs[-1].times and time - began > 0.6 * target.pace:
                began = legs[-1].times[-1]
                legs.append(_Leg([], []))
            legs[-1].times.append(time)
            leg_of_row.append(len(legs) - 1)
        for i, part in target.parts.items():
            found: dict[int, list[tuple[int, float]]] = {}
            columns = (a[part].tolist() for a in (target.row, self._places, target.raw))
            for row, place, value in zip(*columns, strict=True):
                if row:
                    found.setdefault(leg_of_row[row], []).append((place, value))
            for index, seen in found.items():
                legs[index].seen.append((i, seen))
        return legs
