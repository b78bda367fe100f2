"""What the latest windows of many runs show about their fates. In doubt, a run is undecided."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.batch import Batch, Columns, Indices, Mask, Runs
from lv.experiments.laps import encircling
from lv.experiments.resting import Rest, find_rest
from lv.experiments.windows import Window
from lv.solvers.dormand_prince import SMALL_SHARE
from lv.solvers.events import SIZE_LIMIT

KINDS = ("undecided", "steady", "oscillating", "unbounded")
UNDECIDED, STEADY, OSCILLATING, UNBOUNDED = range(len(KINDS))
WINDOWS_COMPARED = 4

# Shares of a species' size.
_ARRIVED = 1e-4
_NEAR = 0.5
_STILL = 1e-3  # a smaller swing could be the stepper's own jitter
_RARE = 1e-6
# Shares of its swing.
_REPEATS = 1e-3
_WANDERS = 0.2
# How a run's rate of approach may compare with the eigenvalue's, if it is to arrive.
_SLOWEST, _FASTEST = 0.6, 3.0


@dataclass
class Verdicts(Columns):
    """`rest` is the isolated stable equilibrium at which a run ends, or NaN."""

    kind: Indices
    present: Mask
    rest: Array


def judge(batch: Batch, runs: Runs, windows: Sequence[Window]) -> Verdicts:
    """The verdicts after the last of some successive windows."""
    with np.errstate(all="ignore"):
        return _Evidence(batch, runs, windows).verdicts()


class _Evidence:
    def __init__(self, batch: Batch, runs: Runs, windows: Sequence[Window]) -> None:
        self.batch, self.runs, self.windows = batch, runs, windows
        self.now = now = windows[-1]
        self.state = batch.states(runs.carried)
        self.lowest, self.highest = batch.states(now.low), batch.states(now.high)
        self.size = np.maximum(np.abs(self.lowest), np.abs(self.highest))
        units = np.where(batch.logged, 1, self.size + SMALL_SHARE * runs.peak)
        self.moving = now.swing > _STILL * units
        self.rates = batch.field(runs.time, self.state, list(runs.values))
        self.held = batch.gone(runs.carried)
        self.lost = self.held.copy()
        if not batch.system.signed:
            self.held |= ~batch.logged & (self.size == 0) & (self.rates <= 0)
            self.lost |= self.size == 0 if len(windows) < 3 else self._fading()
        self.turning = (self.moving & ~self.lost & (now.peaks >= 2)).any(axis=0)

    def verdicts(self) -> Verdicts:
        system = self.batch.system
        kind = np.full(len(self.runs.cell), UNDECIDED, dtype=np.intp)
        present = ~self.lost
        if system.autonomous:
            guess = np.where(self.turning, self.now.mean, self.state)
            units = np.maximum(self.size, _RARE * self.runs.peak)
            rest = find_rest(self.batch, guess, self.runs.values, self.held, units)
            unmoved = (self.now.swing == 0) & ((self.rates == 0) | self.held)
            steady = self._arriving(rest)
            ends = np.where(steady, rest.state, self.state)
            steady |= unmoved.all(axis=0)
            present = np.where(steady, ends != 0, present)
        else:
            rest = Rest(self.state, np.full(len(kind), np.nan), np.zeros(len(kind), bool))
            steady = self._unforced()
        if len(self.windows) >= 3:
            kind[self._oscillating(rest)] = OSCILLATING
        if self.batch.planar:
            cycling = encircling(self.batch, self.runs) & ~steady
            kind[cycling] = OSCILLATING
            present |= cycling
        kind[steady] = STEADY
        kind[(self.size > SIZE_LIMIT).any(axis=0)] = UNBOUNDED
        isolated = (kind == STEADY) & (rest.growth < 0)
        return Verdicts(kind, present | system.signed, np.where(isolated, rest.state, np.nan))

    def _fading(self) -> Mask:
        """Rare, and lower in each window than in the last. A deep trough comes back instead."""
        first, second, third = self.windows[-3:]
        sinking = (third.high < second.high) & (second.high < first.high)
        sinking &= (third.low < second.low) & (third.high < first.low)
        rare = self.size < _RARE * self.runs.peak
        return rare & (sinking | (~self.batch.logged & (self.size < _RARE**2 * self.runs.peak)))

    def _reach(self, window: Window, state: Array) -> Array:
        """How far from a state the runs went."""
        units = np.where(state != 0, np.abs(state), self.runs.peak)
        if self.batch.system.signed:
            units = self.runs.peak
        low, high = self.batch.states(window.low), self.batch.states(window.high)
        reach: Array = (np.maximum(high - state, state - low) / units).max(axis=0)
        return reach

    def _arriving(self, rest: Rest) -> Mask:
        """At an equilibrium that does not repel, or closing in as its eigenvalues predict."""
        reaches = [self._reach(window, rest.state) for window in self.windows[-3:]]
        arrived: Mask = (rest.growth <= 0) & (reaches[-1] < _ARRIVED)
        if len(reaches) < 3:
            return arrived
        began = [window.began for window in self.windows[-3:]]
        pace = np.diff(np.log(reaches), axis=0) / np.diff(began, axis=0) / rest.growth
        predicted = ((pace > _SLOWEST) & (pace < _FASTEST)).all(axis=0)
        closing: Mask = (rest.growth < 0) & (reaches[-1] < _NEAR) & predicted
        return arrived | closing

    def _unforced(self) -> Mask:
        """Whether runs whose equations depend on time have long been still."""
        first, now = self.windows[0], self.now
        drift = np.maximum(first.high, now.high) - np.minimum(first.low, now.low)
        still = drift < _ARRIVED * np.where(self.batch.logged, 1, self.runs.peak)
        # Steps that have collapsed, as at a pole, only look like stillness.
        long = (now.ended > 1.2 * now.began) & (len(self.windows) == WINDOWS_COMPARED)
        # A rare species must be sinking still with the others that are lost taken away.
        probe = np.where(self.lost, _RARE**4 * self.runs.peak, self.state)
        rising = self.batch.field(self.runs.time, probe, list(self.runs.values)) > 0
        lost = self.held | (self.lost & ~(rising & self.batch.logged))
        settled: Mask = (still | lost).all(axis=0) & long
        return settled

    def _oscillating(self, rest: Rest) -> Mask:
        system, now = self.batch.system, self.now
        first, before = self.windows[-3:-1]
        swinging = self.moving & ~self.lost
        lapping = ~swinging | ((now.peaks >= 2) & (before.peaks >= 2) & (first.peaks >= 1))
        # A rare species that is slowly gaining or losing has yet to show its fate.
        level = swinging | self.lost | (now.peaks >= 1) | (now.swing < _RARE)
        candidate = self.turning & (lapping & level).all(axis=0)

        def everyone(holds: Mask) -> Mask:
            return np.asarray((holds | ~swinging).all(axis=0))

        def shift(a: Window, b: Window) -> Array:
            return np.maximum(np.abs(a.low - b.low), np.abs(a.high - b.high)) / now.swing

        change = shift(now, before)
        repeats = everyone((change < _REPEATS) & (shift(before, first) < 10 * _REPEATS))
        within = (self.lowest <= rest.state) & (rest.state <= self.highest)
        circled = np.where(everyone(within), rest.growth, np.nan)
        # Round a stable point, a spiral repeats too, unless it has had time to shrink visibly.
        expected = -circled * (now.began - before.began)
        lasting = ~(circled < 0) | (expected > 20 * _REPEATS)
        found = repeats & lasting
        if system.size + (not system.autonomous) == 2:
            # In the plane, what winds inward round a repelling point is trapped outside it.
            inward = (now.low > before.low) & (now.high < before.high)
            found |= rest.repels & (circled > 0) & everyone(inward & (change < _WANDERS))
        elif len(self.windows) == WINDOWS_COMPARED:
            # Chaos and tori fill the same range again and again, with no trend.
            trends = np.diff([window.swing for window in self.windows], axis=0)
            aimless = (trends > 0).any(axis=0) & (trends < 0).any(axis=0)
            alike = np.all([shift(now, w) < _WANDERS for w in self.windows[:-1]], axis=0)
            found |= everyone(aimless & alike & (now.peaks >= 3)) & lasting
        return np.asarray(candidate & found)
