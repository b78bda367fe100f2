"""Many noisy runs at once. The methods are those of `lv.solvers.stochastic`, on arrays."""

import math

import numpy as np

from lv.equations.reactions import LEAP_EVENTS, LEAP_SHARE, reactions
from lv.errors import LvError
from lv.experiments.arrays import Array, ArrayFunction
from lv.experiments.results import Ensemble
from lv.i18n import _
from lv.jobs import Job, Progress
from lv.solvers.events import SIZE_LIMIT
from lv.state.scenario import Scenario

SAMPLES = 160
PERCENTS = (5, 25, 50, 75, 95)
_MAX_ROUNDS = 400_000
_ROUNDS_PER_REPORT = 100
# numpy's Poisson numbers must fit 32 bits in the browser.
_POISSON_LIMIT = 1e7


class _Runs:
    """The state of every run, as a row for each species, and its record."""

    def __init__(self, scenario: Scenario, runs: int, until: float) -> None:
        self.scenario = scenario
        self.problem = scenario.problem
        self.random = np.random.default_rng(scenario.chance.seed)
        self.times = np.linspace(0, until, SAMPLES + 1)
        self.record = np.empty((SAMPLES + 1, scenario.system.size, runs))
        self.record[0] = np.array(self.problem.start)[:, None]
        self.died_at = np.full(self.record[0].shape, np.nan)
        self.overflowed = np.zeros(runs, dtype=bool)

    def checked(self, values: Array) -> Array:
        if np.isnan(values).any():
            raise LvError(
                _(
                    "Some runs reach a state where the equations have no value. Change the start "
                    "or the parameters."
                )
            )
        return values

    def noise(self) -> Job[None]:
        system, sigma = self.problem.system, self.scenario.chance.sigma
        rates, values = ArrayFunction(system, system.rates), self.problem.values
        steps = math.ceil(self.times[1] / self.scenario.dt)
        h = float(self.times[1]) / steps
        x = self.record[0].copy()
        for step in range(SAMPLES * steps):
            t = step * h
            with np.errstate(all="ignore"):
                k1 = self.checked(rates(t, x, values))
                k2 = rates(t + h / 2, x + h / 2 * k1, values)
                k3 = rates(t + h / 2, x + h / 2 * k2, values)
                new = x + h / 6 * (k1 + 2 * (k2 + k3) + rates(t + h, x + h * k3, values))
                kick = self.random.normal(0, sigma * math.sqrt(h), x.shape)
                new = new + kick if system.signed else new * np.exp(kick - sigma * sigma * h / 2)
            self.overflowed |= ~(np.abs(new) < SIZE_LIMIT).all(axis=0)
            new = np.where(self.overflowed, x, new)
            if not system.signed:
                fallen = (new < x) & (new <= self.problem.threshold)
                new[fallen | (new < 0)] = 0
                self.died_at[fallen] = t + h
            x = new
            if (step + 1) % steps == 0:
                self.record[(step + 1) // steps] = x
            if step % _ROUNDS_PER_REPORT == 0:
                yield Progress(step / (SAMPLES * steps))

    def births(self) -> Job[None]:
        """Each run has its own clock, and in each round makes one event or one leap."""
        system, size = self.problem.system, self.scenario.chance.size
        events = reactions(system)
        rates = ArrayFunction(system, [event.rate for event in events])
        change = np.array(
            [[(e.gains == i) - (e.loses == i) for e in events] for i in range(system.size)],
            dtype=float,
        )
        least = max(self.problem.threshold * size, 1.0)
        # Rates that depend on time are held for no longer than one step.
        longest = np.inf if system.autonomous else self.scenario.dt

        def flows(t: Array, counts: Array) -> Array:
            """Signed rates, with those that would take from an empty population set to zero."""
            signed = self.checked(rates(t, counts / size, self.problem.values)) * size
            for i, empty in enumerate(counts <= 0):
                if empty.any():
                    signed[(change[i][:, None] * signed < 0) & empty] = 0
            return np.clip(signed, -SIZE_LIMIT, SIZE_LIMIT)

        counts = np.round(self.record[0] * size)
        self.record[:] = counts / size
        runs = np.arange(counts.shape[1] if events else 0)
        clock, sample = np.zeros(len(runs)), np.ones(len(runs), dtype=int)
        for round_ in range(_MAX_ROUNDS):
            if not len(runs):
                return
            if round_ % _ROUNDS_PER_REPORT == 0:
                yield Progress(float(clock.min() / self.times[-1]))
            signed = flows(clock, counts)
            summed = np.cumsum(np.abs(signed), axis=0)
            total = summed[-1] + 1e-300
            remaining = self.times[sample] - clock
            span = np.minimum(remaining, longest)
            wait = self.random.exponential(size=len(runs)) / total
            chosen = (
                (summed < self.random.random(len(runs)) * total)
                .sum(axis=0)
                .clip(max=len(events) - 1)
            )
            step = change[:, chosen] * (
                np.sign(signed[chosen, np.arange(len(runs))]) * (wait < span)
            )
            wait = np.minimum(wait, span)
            if (total * span >= LEAP_EVENTS).any():
                turnover = (np.abs(change) @ np.abs(signed) / np.maximum(counts, 1)).max(axis=0)
                leap = np.minimum(span, LEAP_SHARE / (turnover + 1e-300))
                if (big := total * leap >= LEAP_EVENTS).any():
                    leap = leap[big]
                    middle = np.maximum(counts[:, big] + change @ signed[:, big] * leap / 2, 0)
                    expected = flows(clock[big] + leap / 2, middle) * leap
                    step[:, big] = change @ (np.sign(expected) * self._poisson(np.abs(expected)))
                    wait[big] = leap
            counts, clock = counts + step, clock + wait
            if (fallen := (step < 0) & (counts < least)).any():
                counts[fallen] = 0
                species, which = np.nonzero(fallen)
                self.died_at[species, runs[which]] = clock[which]
            due = wait >= remaining
            self.record[sample[due], :, runs[due]] = counts[:, due].T / size
            sample += due
            huge = np.maximum(counts.max(axis=0), total) >= SIZE_LIMIT
            if (finished := huge | (sample > SAMPLES)).any():
                for k in np.nonzero(huge)[0]:
                    self.overflowed[runs[k]] = True
                    self.record[sample[k] :, :, runs[k]] = counts[:, k] / size
                runs, counts, clock, sample = (
                    a[..., ~finished] for a in (runs, counts, clock, sample)
                )
        problem = _("A run took more than {n:,} events. Use a shorter time, or fewer individuals.")
        raise LvError(problem.format(n=_MAX_ROUNDS))

    def _poisson(self, means: Array) -> Array:
        drawn = self.random.poisson(np.minimum(means, _POISSON_LIMIT)).astype(float)
        large = means > _POISSON_LIMIT
        drawn[large] = np.round(self.random.normal(means[large], np.sqrt(means[large])))
        return drawn


def run_ensemble(scenario: Scenario, runs: int, until: float) -> Job[Ensemble]:
    """Runs with the scenario's kind of chance; births and deaths if it has none."""
    batch = _Runs(scenario, runs, until)
    yield from batch.noise() if scenario.chance.kind == "noise" else batch.births()
    record = batch.record
    gone = (record == 0) & (not scenario.system.signed)
    deaths = [
        times[lost & ~np.isnan(times)] for times, lost in zip(batch.died_at, gone[-1], strict=True)
    ]
    quantiles = np.percentile(record, PERCENTS, axis=2)
    return Ensemble(
        scenario=scenario,
        runs=runs,
        times=batch.times.tolist(),
        means=record.mean(axis=2).T.tolist(),
        quantiles={p: q.T.tolist() for p, q in zip(PERCENTS, quantiles, strict=True)},
        extinct=gone.mean(axis=2).T.tolist(),
        mean_extinction_times=[float(times.mean()) if len(times) else None for times in deaths],
        overflowed=int(batch.overflowed.sum()),
    )
