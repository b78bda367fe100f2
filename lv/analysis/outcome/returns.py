"""Watches a run with generations, delays or events, until it rests, repeats or keeps its range.

Each window of steps is twice as long as the one before. Nothing is judged until the events that
do not recur are over.
"""

import math
from array import array
from collections.abc import Sequence
from dataclasses import replace

from lv.analysis.equilibria.multipliers import cycle_multipliers
from lv.analysis.outcome.cycles import Cycle
from lv.compiler.runtime import create, sliced
from lv.dynamics.continuous import Continuous
from lv.dynamics.generations import Generations
from lv.dynamics.problem import Problem, distance
from lv.dynamics.system import State
from lv.equations.tree import MATH_ERRORS
from lv.jobs import Job
from lv.kernels.dense import LOGARITHM
from lv.kernels.language import zeros
from lv.kernels.returns import KEPT, Returns, follow_returns
from lv.kernels.run import NEVER, OVERFLOW
from lv.solvers.interruptions import lags_of, value_of
from lv.solvers.loading import load_adaptive
from lv.solvers.trajectory import as_rows

CELL_WINDOW, LONGEST_WINDOW = 2**13, 2**16  # steps, for a cell of a map and for an analysis
_CHEAPER = 4  # times as many generations, since each is a single evaluation
_FIRST_WINDOW, _TOLERANCE = 128, 1e-9
_STILL, _GONE = 1e-7, 1e-9  # of a variable's size, and of its peak: well above the run's error
_REPEATS = 1e-6  # of a variable's swing
_LONGEST_PERIOD = 128  # returns
_SAME_RANGE, _ENOUGH_RETURNS = 0.03, 100  # for a run to count as staying in its range


def last_one_off(problem: Problem) -> float:
    """The time by which the events that do not recur are over."""
    ends = (event.last or event.trigger for event in problem.events if not event.recurs)
    return max((value_of(problem, end) for end in ends), default=0.0)


class Watch:
    """A run, and after `settle` what it does.

    `kind` is "steady", "periodic", "irregular", "unbounded", "stopped" or "undecided"; or "landed",
    for a steady state that repels, which rounding may have put the run on.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self._size = problem, problem.system.size
        self.record = create(Returns, self._size)
        load_adaptive(self.record.run, problem, _TOLERANCE)
        self.record.watched = -1
        self.kind, self.present = "undecided", (True,) * self._size
        self.rows: list[State] = []  # of t and the state: the latest returns, or those of a period
        self.cycle: Cycle | None = None

    @property
    def state(self) -> State:
        """Where the run is, without the variables that are dying out."""
        pairs = zip(self.record.run.state, self.present, strict=True)
        return tuple(x if there else 0.0 for x, there in pairs)

    @property
    def taking_part(self) -> list[int]:
        """The variables that have not been bound to stay at zero from the start."""
        pairs = zip(self.problem.start, self.problem.system.per_capita, strict=True)
        return [i for i, (start, rate) in enumerate(pairs) if start or not rate]

    def window(self, steps: int, until: float) -> Job[bool]:
        """Follow the run for a window, and say if it got to its end."""
        record, run = self.record, self.record.run
        here = array("d", run.state if run.h else run.start)
        record.low, record.high, record.totals = here, here[:], zeros(self._size)
        record.peaked, record.until = array("d", [run.time] * self._size), until
        return (yield from sliced(follow_returns, record, steps, 8_000)) and not run.status

    def returns(self, since: int) -> list[State]:
        """The returns from number `since` on, as far as they are kept."""
        rows, width, count = self.record.rows, self._size + 1, self.record.count
        split = count % KEPT * width
        ordered = [*rows[split:], *rows[:split]]
        return as_rows(ordered[len(ordered) - min(count - since, KEPT) * width :], self._size)

    def settle(self, longest: int, *, patient: bool = False) -> Job[None]:
        """Follow it to a verdict. If `patient`, one that keeps its range may yet come to repeat."""
        record, run, system = self.record, self.record.run, self.problem.system
        ready, memory = last_one_off(self.problem), 2 * max(lags_of(self.problem), default=0.0)
        self.kind, steps, was_calm, before = "undecided", _FIRST_WINDOW, False, None
        while steps <= longest * (_CHEAPER if isinstance(system, Generations) else 1):
            began, first, logged = run.time, record.count, run.logged
            start = tuple(run.position if run.h else run.start)
            yield from self.window(steps, 1e6 * max(began, 1.0))
            if run.status:
                self.kind = "unbounded" if run.status == OVERFLOW else "stopped"
                return
            steps, ranges = 2 * steps, list(zip(record.low, record.high, strict=True))
            fired, timed = run.logged - logged, run.due < math.inf
            calm = self._note_calm(ranges, start)
            record.by_steps = isinstance(system, Generations) and not timed
            swings = [
                (high - low) / (max(high, -low) or 1.0) * there
                for (low, high), there in zip(ranges, self.present, strict=True)
            ]
            own_section = isinstance(system, Generations) or timed or fired
            record.watched = -1 if own_section else swings.index(max(swings))
            if not began or began < ready or run.time - began < memory or (timed and fired < 2):
                continue
            if calm and was_calm:
                self.kind, self.rows = "landed" if self._has_landed() else "steady", []
                return
            was_calm, self.rows = calm, self.returns(first)
            if not calm and (yield from self._find_cycle(ranges)):
                self.kind = "periodic"
                return
            kept = before and not calm and self._keeps(before, ranges)
            self.kind, before = "irregular" if kept else "undecided", ranges
            if kept and not patient:
                return

    def _note_calm(self, ranges: Sequence[tuple[float, float]], start: State) -> bool:
        """Note which variables are dying out, and say if all the others were still."""
        run, present, calm = self.record.run, [], True
        for i, (low, high) in enumerate(ranges):
            size, change = max(high, -low), abs(run.position[i]) - abs(start[i])
            still = high - low <= _STILL * size
            if run.kinds[i] == LOGARITHM:  # which may be far below the smallest float
                change = run.position[i] - start[i]
                still, falling = still and abs(change) <= _STILL, change < -1
            else:
                falling = run.signed or not run.discrete or change <= 0
            faint = size <= _GONE * run.peak[i] and (not still or size < 1e-300)
            present.append(not (faint and falling))
            calm = calm and (still or not present[-1])
        self.present = tuple(present)
        return calm

    def _has_landed(self) -> bool:
        run, problem = self.record.run, self.problem
        removed = min(*run.clamped, *run.extinct) < NEVER
        plain = (
            isinstance(problem.system, Generations)
            and problem.system.autonomous
            and not problem.events
        )
        if not plain or removed or self.state == problem.start:
            return False
        try:
            growth = cycle_multipliers(problem, [(run.time, *self.state)], self.taking_part)
        except MATH_ERRORS:
            return False
        return any(abs(z) > 1 + 1e-6 for z in growth)

    def _keeps(
        self, before: Sequence[tuple[float, float]], ranges: Sequence[tuple[float, float]]
    ) -> bool:
        """Whether the ranges of two windows are alike, and not those of swings that fade."""
        pairs = [pair for *pair, there in zip(before, ranges, self.present, strict=True) if there]
        alike = all(
            max(abs(a - low), abs(b - high)) <= _SAME_RANGE * (high - low) + _STILL * abs(high)
            for (a, b), (low, high) in pairs
        )
        lasting = any(high - low >= b - a > 1e-4 * abs(b) for (a, b), (low, high) in pairs)
        return alike and lasting and len(self.rows) >= _ENOUGH_RETURNS

    def _find_cycle(self, ranges: Sequence[tuple[float, float]]) -> Job[bool]:
        """Look for a period in the latest returns, and measure one more lap of it."""
        rows, record, run = self.rows, self.record, self.record.run

        def units(swings: Sequence[tuple[float, float]]) -> list[float]:
            pairs = zip(swings, self.present, strict=True)
            return [b - a + 1e-2 * max(b, -a) if there else math.inf for (a, b), there in pairs]

        def gap(length: int, scales: Sequence[float], looks: int) -> float:
            span = rows[-1][0] - rows[-1 - length][0]
            pairs = [(rows[-k], rows[-k - length]) for k in range(1, looks + 1)]
            late = max(abs(a[0] - b[0] - span) for a, b in pairs) / span if span else math.inf
            return max(late, *(distance(a[1:], b[1:], scales) for a, b in pairs))

        scales, lengths = units(ranges), range(1, min(len(rows) // 3, _LONGEST_PERIOD) + 1)
        near = (n for n in lengths if gap(n, scales, 1) < _REPEATS)
        length = next(
            (n for n in near if gap(n, scales, min(max(n, 8), len(rows) - n)) < _REPEATS), 0
        )
        # A run that closes in from alternate sides seems at first to have twice its period. At a
        # doubling it does so as a power of the time, and its gap shrinks as one over the count.
        shorter = (gap(n, scales, 1) for n in range(1, length) if not length % n)
        if not length or min(shorter, default=1.0) < (1e4 + 50 * record.count) * gap(
            length, scales, length
        ):
            return False
        period, start, began = rows[-1][0] - rows[-1 - length][0], self.state, run.time
        if not (yield from self.window(LONGEST_WINDOW, began + period)):
            return False
        lap = list(zip(record.low, record.high, strict=True))
        moves = any(
            there and b - a > 1e-4 * max(b, -a)
            for (a, b), there in zip(lap, self.present, strict=True)
        )
        if not moves or gap(length, units(lap), length) >= _REPEATS:
            return False

        def lasting(values: Sequence[float]) -> State:
            return tuple(x * there + 0.0 for x, there in zip(values, self.present, strict=True))

        means, peaked = lasting([x / period for x in record.totals]), list(record.peaked)
        lags = tuple((time - peaked[0]) % period for time in peaked)
        period = float(f"{period:.10g}")
        self.cycle = Cycle(start, period, lasting(record.low), lasting(record.high), means, lags)
        self.rows = [(row[0], *lasting(row[1:])) for row in rows[-length:]]
        return True


def aftermath(problem: Problem) -> Job[Problem | None]:
    """The ordinary problem that is left once the events are over, with its time counted from then.

    None if there is no such problem, or the run does not get that far.
    """
    system, over = problem.system, last_one_off(problem)
    if not isinstance(system, Continuous) or any(event.recurs for event in problem.events):
        return None
    watch = Watch(problem)
    run = watch.record.run
    run.stops = array("d", [over])
    if not (yield from watch.window(16 * LONGEST_WINDOW, over)):
        return None
    values = tuple(run.values[: len(problem.values)])
    return replace(problem.later(over), values=values, start=tuple(run.state))
