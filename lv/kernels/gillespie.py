"""Flows as random events that befall individuals: the direct method of Gillespie (1977).

Where populations are large it takes the weak trapezoidal leaps of Anderson and Koyama (2012)
instead, which keep the spread as well as the mean to second order. Time in the rates is held at the
middle of a span in which interval bounds show that it does little.
"""

from math import inf

from lv.kernels.delays import recall
from lv.kernels.draws import Drawing
from lv.kernels.forcing import Forcing, short_enough
from lv.kernels.intervals import Tape, enclose, varies
from lv.kernels.language import Integers, Record, Vector, sqrt
from lv.kernels.random_numbers import Random, exponential, poisson, uniform
from lv.kernels.run import (
    GOING,
    NEGATIVE,
    OVERFLOW,
    SIZE_LIMIT,
    STALLED,
    UNDEFINED,
    Run,
    copy,
    dies_out,
    note_extinction,
    watched,
)

LEAP_SHARE = 0.1  # the most of itself that a population may turn over in a leap
LEAP_EVENTS = 100.0  # a leap that stands for fewer events saves no work
BURST = 256  # single events between looks at whether a leap is due
_LEAP_DOUBT = 2e-4  # of a population: the most that changes in the rates may be worth in a leap
_WASTED = 0.5  # events: doubt that is worth less than this never shortens a leap
_SLIGHT = 1e-5  # events: what time can do to a rate in a span is ignored if it is worth less
_ROUNDING = 1e-9  # events: a negative rate that is worth less in a span is zero
_FINER = 8.0  # than an adaptive step must be: holding a sine over such a span errs by under 0.1%
_DEVIATIONS = 4.0  # standard ones, by which a leap is kept clear of an event's condition
MOST_DRAWS, _PROGRESS = 2**17, 1e-5  # so many must add this share to the time, or it has stalled


class Flows(Record):
    """The flows, whose rates `run.rates` gives, and the individuals that they change.

    Each flow has `width` entries in `species`, `changes` and `needs`. Spare ones change nothing.
    """

    width: int
    species: Integers
    changes: Vector
    needs: Vector  # how many must be there, if the flow takes some away
    most_taken: float  # of one species by any flow, in either direction
    reversible: Integers  # for each flow
    propensities: Vector  # events in a unit of time; a negative one runs backward
    earlier: Vector  # the same at the start of a leap, or their running total in a burst
    factors: Vector  # what turns each rate into the size of its propensity
    backward: Integers  # whether each has yet run backward
    bounds: Tape  # the rates, and after them the conditions of any "when" events
    forcing: Forcing  # the same, for what time does in them
    held: float  # the time at which the rates of single events are worked out
    per_unit: float  # individuals in one unit of population
    counts: Vector
    burst: int  # the most single events in one call
    blocked: bool  # whether a flow waits for individuals to take
    work: int  # events and leaps in the last call
    draws: int  # so far in this step; 0 once it has ended
    since: float  # the time at which `draws` was last 1
    latest: int  # the flow of the last single event


def hold_time(run: Run, flows: Flows, end: float, one: float) -> float:
    """How far toward `end` the time in the rates can be held still. It is held at the middle.

    `one` is what a single individual counts for.
    """
    forcing = flows.forcing
    if len(forcing.watched):
        forcing.rates, forcing.slight = len(flows.propensities), _SLIGHT * one / flows.per_unit
        for i in range(run.size):  # nobody is there now, perhaps, but someone may arrive
            forcing.state[i] = max(flows.counts[i], 1.0) / flows.per_unit
        span = short_enough(forcing, run.values, run.time, end - run.time, _FINER)
        end = run.time + span if span < end - run.time else end
    flows.held = (run.time + end) / 2
    return end


def birth_death_step(run: Drawing, flows: Flows, random: Random, end: float) -> bool:
    """Make some events or one leap, stopping at the time `end`. True once it has got there.

    The counts from before it are left in `run.stages[0]`.
    """
    total, span = propensities_at(run, flows, flows.held, end - run.time), end - run.time
    if run.status:
        return False
    copy(flows.counts, run.stages[0])
    if not flows.draws:
        flows.since = run.time
    flows.work = 1
    if total * span < LEAP_EVENTS or not _leap(run, flows, random, total, end):
        _single_events(run, flows, random, end)
    for i in range(run.size):
        run.state[i] = flows.counts[i] / flows.per_unit
    flows.draws = flows.draws + flows.work if run.time < end else 0
    if flows.draws > MOST_DRAWS:
        if run.time <= flows.since * (1 + _PROGRESS) < end:
            run.status = STALLED
        flows.draws, flows.since = 1, run.time
    return not (flows.draws or run.status)


def propensities_at(run: Drawing, flows: Flows, time: float, span: float) -> float:
    """Work out the propensities for the counts and a span of time, and give their total."""
    propensities, total, largest = flows.propensities, 0.0, 0.0
    for i in range(run.size):
        run.trial[i], largest = flows.counts[i] / flows.per_unit, max(largest, flows.counts[i])
    if len(run.lags):
        recall(run, run.time if time == flows.held else time, run.trial)
    run.rates(time, run.trial, run.values, propensities)
    flows.blocked = False
    for k in range(len(propensities)):
        rate, factor = propensities[k], flows.per_unit
        if rate and not _can_act(flows, k, rate):
            factor, flows.blocked = 0.0, True
        if rate < 0 and not flows.reversible[k]:
            factor, flows.blocked = 0.0, True
            if -rate * flows.per_unit * span > _ROUNDING and _can_act(flows, k, 1.0):
                run.status, run.culprit = NEGATIVE, k
        flows.factors[k], propensities[k] = -factor if rate < 0 else factor, rate * factor
        total += abs(propensities[k])
    if not total + largest < SIZE_LIMIT:
        run.status = OVERFLOW if total >= 0 else UNDEFINED
    return total


def _can_act(flows: Flows, k: int, direction: float) -> bool:
    """Whether those whom a flow would take are there."""
    for e in range(k * flows.width, (k + 1) * flows.width):
        if flows.counts[flows.species[e]] < (flows.changes[e] if direction < 0 else flows.needs[e]):
            return False
    return True


def _single_events(run: Drawing, flows: Flows, random: Random, end: float) -> None:
    """Make events for as long as no population is scarce, and no rate changes its sign.

    Nearly all of an ensemble's time is spent here, so nothing that is random decides a branch.
    """
    counts, state, weights, values = flows.counts, run.trial, run.weights, run.values
    rates, factors, totals = flows.propensities, flows.factors, flows.earlier
    species, changes, width, kinds = flows.species, flows.changes, flows.width, len(rates)
    time, unit, total = run.time, 1 / flows.per_unit, 0.0
    plenty = _fewest(run, flows) + flows.most_taken
    for k in range(kinds):
        total += abs(rates[k])
        totals[k] = total
    level, made = watched(run, counts), 0
    lowest = level
    for _event in range(1 if flows.blocked else flows.burst):
        time += exponential(random) / total if total else inf
        if time >= end:
            break
        point, k, least = uniform(random) * total, 0, plenty
        for j in range(kinds - 1):
            k += totals[j] <= point
        made, flows.latest = made + 1, k
        for e in range(k * width, (k + 1) * width):
            least = min(least, counts[species[e]])
        if least < plenty or factors[k] < 0:
            _careful_event(run, flows, k, time)
            lowest = min(lowest, watched(run, counts))
            break
        for e in range(k * width, (k + 1) * width):
            i = species[e]
            count = counts[i] + changes[e]
            counts[i], state[i], level = count, count * unit, level + weights[i] * changes[e]
        lowest, total, least = min(lowest, level), 0.0, 0.0
        if made == flows.burst:
            break
        run.rates(flows.held, state, values, rates)
        for j in range(kinds):
            rate = rates[j] * factors[j]
            total, least = total + rate, min(least, rate)
            totals[j] = total
        if least < 0 or not total < SIZE_LIMIT:
            break
    run.time, run.lowest, flows.work = min(time, end), min(run.lowest, lowest * unit), made + 1


def _fewest(run: Run, flows: Flows) -> float:
    """The count below which a population that falls is lost."""
    return max(run.threshold * flows.per_unit, 1.0)


def _careful_event(run: Run, flows: Flows, k: int, time: float) -> None:
    """Make an event that runs backward, or may end a population or find nobody to take."""
    direction = -1.0 if flows.factors[k] < 0 else 1.0
    if not _can_act(flows, k, direction):
        return
    _occur(flows, k, direction)
    for e in range(k * flows.width, (k + 1) * flows.width):
        i = flows.species[e]
        if direction * flows.changes[e] < 0:
            _check_survival(run, flows, i, inf, time)


def _check_survival(run: Run, flows: Flows, i: int, before: float, time: float) -> None:
    # Only a varying environment leaves part of an individual, and then it rounds that itself.
    if dies_out(before, flows.counts[i], _fewest(run, flows)) and (
        flows.counts[i] <= 0 or run.threshold * flows.per_unit >= 1
    ):
        flows.counts[i] = 0.0
        note_extinction(run, i, time)


def _occur(flows: Flows, k: int, times: float) -> None:
    flows.backward[k] |= times < 0
    for e in range(k * flows.width, (k + 1) * flows.width):
        flows.counts[flows.species[e]] += times * flows.changes[e]


def _leap(run: Drawing, flows: Flows, random: Random, total: float, end: float) -> bool:
    """Leap toward `end`, if a leap can be made that is worth it.

    One that overshoots, to a negative count or rate, is undone and halved.
    """
    span, before = end - run.time, run.stages[0]
    leap = turnover_span(run, flows, span, LEAP_SHARE, 1.0)
    leap = _steady_span(run, flows, leap, LEAP_EVENTS / total)
    for _halving in range(200):
        if total * leap < LEAP_EVENTS:
            break
        flows.work += 1
        if _try_leap(run, flows, random, leap):
            run.time = end if leap == span else run.time + leap
            for i in range(run.size):
                _check_survival(run, flows, i, before[i], run.time)
            return True
        copy(before, flows.counts)
        run.status, leap = GOING, leap / 2
        propensities_at(run, flows, flows.held, span)
    return False


def _try_leap(run: Drawing, flows: Flows, random: Random, leap: float) -> bool:
    """Half a leap at the present rates, and half at twice those that it ends with, less these."""
    propensities, earlier = flows.propensities, flows.earlier
    if len(flows.forcing.watched):
        propensities_at(run, flows, run.time, leap)
    for half in range(2):
        for k in range(len(propensities)):
            rate = 2 * propensities[k] - earlier[k] if half else propensities[k]
            if rate * propensities[k] > 0 and not run.status:
                count = poisson(random, abs(rate) * leap / 2)
                _occur(flows, k, count if rate > 0 else -count)
        copy(propensities, earlier)
        for i in range(run.size):
            if flows.counts[i] < 0:
                return False
        propensities_at(run, flows, run.time + leap / 2, leap)
    return run.status != NEGATIVE


def turnover_span(run: Run, flows: Flows, span: float, share: float, one: float) -> float:
    """How much of a span it takes some population to turn over this share of itself.

    `one` is what a single individual counts for. The drift is left in `run.stages[2]`, and the
    rate at which the variance grows in `run.stages[4]`.
    """
    drift, turnover, variance = run.stages[2], run.stages[3], run.stages[4]
    for i in range(run.size):
        drift[i] = turnover[i] = variance[i] = 0.0
    for k in range(len(flows.propensities)):
        for e in range(k * flows.width, (k + 1) * flows.width):
            i, change = flows.species[e], flows.changes[e] * flows.propensities[k]
            drift[i], turnover[i] = drift[i] + change, turnover[i] + abs(change)
            variance[i] += abs(change * flows.changes[e])
    for i in range(run.size):
        if turnover[i]:
            span = min(span, share * max(flows.counts[i], one) / turnover[i])
    return span


def _steady_span(run: Run, flows: Flows, span: float, least: float) -> float:
    """The longest leap, by halves down to `least`, in which no rate or condition changes much.

    It follows the drift that `turnover_span` has left.
    """
    tape, n, kinds = flows.bounds, run.size, len(flows.propensities)
    margin = _DEVIATIONS * (len(tape.results) > kinds)
    for _halving in range(200):
        if span < least:
            break
        for i in range(n):
            count, move = flows.counts[i], run.stages[2][i] * span
            stray = margin * sqrt(run.stages[4][i] * span)
            tape.lowest[i] = max(count + min(move, 0.0) - stray, 0.0) / flows.per_unit
            tape.highest[i] = (count + max(move, 0.0) + stray) / flows.per_unit
        tape.lowest[n], tape.highest[n] = run.time, run.time + span
        enclose(tape, run.values)
        if _in_little_doubt(flows, span) and not varies(tape, kinds):
            break
        span /= 2
    return span


def _in_little_doubt(flows: Flows, span: float) -> bool:
    tape = flows.bounds
    for k in range(len(flows.propensities)):
        low, high, fewest = tape.low[tape.results[k]], tape.high[tape.results[k]], SIZE_LIMIT
        for e in range(k * flows.width, (k + 1) * flows.width):
            fewest = min(fewest, flows.counts[flows.species[e]])
        doubt = (high - low) * span * flows.per_unit
        acts = _can_act(flows, k, low) or _can_act(flows, k, high)
        if acts and doubt > max(_WASTED, _LEAP_DOUBT * fewest):
            return False
    return True
