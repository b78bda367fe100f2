"""Single runs with chance in them. The same seed gives the same run, however it is played."""

import math
import random
from collections.abc import Sequence

from lv.equations.reactions import LEAP_EVENTS, LEAP_SHARE, reactions
from lv.equations.system import compiled
from lv.equations.tree import MATH_ERRORS
from lv.solvers.events import SIZE_LIMIT, Events, Stop
from lv.solvers.fixed import FixedStepper
from lv.solvers.problem import Problem

# Above this mean, a rounded normal number stands in for a Poisson one.
_POISSON_LIMIT = 100.0
# Draws within one step of dt, past which the events come too fast to follow.
_MAX_DRAWS = 100_000


class NoiseStepper(FixedStepper):
    """dx = f dt + sigma x dW (Itô), as an RK4 step and then an exact step of the noise.

    Signed variables get sigma dW instead.
    """

    def __init__(self, problem: Problem, dt: float, sigma: float, seed: int) -> None:
        super().__init__(problem, "rk4", dt)
        self._spread = sigma * math.sqrt(dt)
        self._random = random.Random(seed)

    def advance(self, count: int, rows: list[float], work: int) -> None:
        spread, threshold = self._spread, self.problem.threshold
        for _step in range(min(count, work)):
            super().advance(1, [], 1)
            if self.events.stop:
                return
            time, state = self.steps * self.dt, []
            for i, old in enumerate(self.state):
                kick = self._random.gauss(0.0, spread)
                if self.problem.system.signed:
                    state.append(old + kick)
                else:
                    new = old * math.exp(kick - spread * spread / 2)
                    state.append(self._settle(i, old, new, time) if new < threshold <= old else new)
            self.state = tuple(state)
            rows += (time, *state)


class BirthDeathStepper:
    """Gillespie's direct method, with midpoint tau-leaps where the populations are large."""

    def __init__(self, problem: Problem, dt: float, size: float, seed: int) -> None:
        self.problem = problem
        self.dt = dt
        self.steps = 0
        self.events = Events()
        self._size = size  # individuals in one unit of population
        self._counts = [float(round(x * size)) for x in problem.start]
        self.state = tuple(count / size for count in self._counts)
        self._reactions = reactions(problem.system)
        self._rates = compiled(problem.system, tuple(r.rate for r in self._reactions))
        self._random = random.Random(seed)
        self._time = 0.0
        self._draws = 0

    def advance(self, count: int, rows: list[float], work: int) -> None:
        """Go up to `count` steps of dt on, in at most `work` events or leaps."""
        goal = self.steps + count
        for _draw in range(work):
            if self.steps >= goal or self.events.stop:
                return
            end = (self.steps + 1) * self.dt
            try:
                self._move(end)
            except MATH_ERRORS as error:
                self.events.stop = Stop.after(error, self._time)
                return
            self._draws += 1
            if self._time >= end:
                self.steps += 1
                self._draws = 0
                self.state = tuple(n / self._size for n in self._counts)
                rows += (end, *self.state)
            elif self._draws > _MAX_DRAWS:
                self.events.stop = Stop("stiff", self._time)

    def _flows(
        self, counts: Sequence[float], time: float
    ) -> list[tuple[float, int | None, int | None]]:
        """The events that can happen now, as (rate, who gains, who loses)."""
        size = self._size
        rates = self._rates(time, [n / size for n in counts], self.problem.values)
        flows = []
        for reaction, rate in zip(self._reactions, rates, strict=True):
            gains, loses = (reaction.gains, reaction.loses)[:: 1 if rate > 0 else -1]
            if rate and (loses is None or counts[loses] > 0):
                flows.append((abs(rate) * size, gains, loses))
        return flows

    def _move(self, end: float) -> None:
        counts = self._counts
        flows = self._flows(counts, self._time)
        total = sum(flow[0] for flow in flows)
        if not total + max(counts) < SIZE_LIMIT:
            raise OverflowError
        span = end - self._time
        if total * span >= LEAP_EVENTS:
            turnover, drift = [0.0] * len(counts), [0.0] * len(counts)
            for rate, gains, loses in flows:
                for species, sign in ((gains, 1), (loses, -1)):
                    if species is not None:
                        turnover[species] += rate
                        drift[species] += sign * rate
            leap = min(
                span, LEAP_SHARE / max(t / max(n, 1) for t, n in zip(turnover, counts, strict=True))
            )
            if total * leap >= LEAP_EVENTS:
                middle = [max(n + d * leap / 2, 0) for n, d in zip(counts, drift, strict=True)]
                flows = self._flows(middle, self._time + leap / 2)
                self._time = end if leap == span else self._time + leap
                self._happen([(self._poisson(rate * leap), *who) for rate, *who in flows])
                return
        wait = self._random.expovariate(total) if total else math.inf
        self._time = min(self._time + wait, end)
        if wait < span:
            self._happen([(1.0, *self._random.choices(flows, [flow[0] for flow in flows])[0][1:])])

    def _happen(self, events: Sequence[Sequence[float | None]]) -> None:
        before = list(self._counts)
        for number, gains, loses in events:
            for species, sign in ((gains, 1), (loses, -1)):
                if species is not None and number:
                    self._counts[int(species)] += sign * number
        least = max(self.problem.threshold * self._size, 1.0)
        for i, (old, new) in enumerate(zip(before, self._counts, strict=True)):
            if new < min(old, least):
                self._counts[i] = 0.0
                self.events.extinct.setdefault(i, self._time)

    def _poisson(self, mean: float) -> float:
        if mean > _POISSON_LIMIT:
            return float(max(round(self._random.gauss(mean, math.sqrt(mean))), 0))
        number, chance = 0, math.exp(-mean)
        left = self._random.random() - chance
        while left > 0 and chance:
            number += 1
            chance *= mean / number
            left -= chance
        return float(number)
