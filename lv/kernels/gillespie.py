"""Births and deaths of individuals: the direct method of Gillespie (1977).

Where populations are large it takes the midpoint tau-leaps of Gillespie (2001) instead. Time
in the rates is held at the middle of a span in which interval bounds show that it does little.
"""

from math import inf

from lv.kernels.delays import Delayed, recall
from lv.kernels.elementary import ln
from lv.kernels.forcing import Forcing, short_enough
from lv.kernels.intervals import Tape, enclose, varies
from lv.kernels.language import Integers, Record, Vector, sqrt
from lv.kernels.random_numbers import Random, poisson, uniform
from lv.kernels.run import (
    OVERFLOW,
    SIZE_LIMIT,
    STALLED,
    UNDEFINED,
    Run,
    copy,
    dies_out,
    note_extinction,
)

NOBODY = -1
LEAP_SHARE = 0.05  # the most of itself that a population may turn over in a leap
LEAP_EVENTS = 30.0  # a leap that stands for fewer events saves no work
_LEAP_DOUBT = 1e-3  # of a population: the most that changes in the rates may be worth in a leap
_WASTED = 0.5  # events: doubt that is worth less than this never shortens a leap
_SLIGHT = 1e-5  # events: what time can do to a rate in a span is ignored if it is worth less
_FINER = 8.0  # than an adaptive step must be: holding a sine over such a span errs by under 0.1%
_DEVIATIONS = 4.0  # standard ones, by which a leap is kept clear of an event's condition
MOST_DRAWS, _PROGRESS = 2**17, 1e-5  # so many must add this share to the time, or it has stalled


class Reactions(Record):
    """The kinds of event, whose rates `run.rates` gives, and the individuals that they change."""

    gains: Integers  # for each kind, the species that gains an individual, or NOBODY
    loses: Integers
    propensities: Vector  # events in a unit of time; a negative one runs in reverse
    bounds: Tape  # the rates, and after them the conditions of any "when" events
    forcing: Forcing  # the same, for what time does in them
    held: float  # the time at which the rates of single events are worked out
    per_unit: float  # individuals in one unit of population
    counts: Vector
    draws: int  # so far in this step
    since: float  # the time of the first of the latest MOST_DRAWS
    latest: int  # the kind of the last single event


def hold_time(run: Run, reactions: Reactions, end: float, one: float) -> float:
    """How far toward `end` the time in the rates can be held still. It is held at the middle.

    `one` is what a single individual counts for.
    """
    forcing = reactions.forcing
    if len(forcing.watched):
        forcing.rates, forcing.slight = len(reactions.gains), _SLIGHT * one / reactions.per_unit
        for i in range(run.size):  # nobody is there now, perhaps, but someone may arrive
            forcing.state[i] = max(reactions.counts[i], 1.0) / reactions.per_unit
        span = short_enough(forcing, run.values, run.time, end - run.time, _FINER)
        end = run.time + span if span < end - run.time else end
    reactions.held = (run.time + end) / 2
    return end


def birth_death_step(run: Delayed, reactions: Reactions, random: Random, end: float) -> bool:
    """Make one event or one leap, stopping at the time `end`. True once it has got there."""
    counts, before = reactions.counts, run.stages[0]
    total, span = propensities_at(run, reactions, counts, reactions.held), end - run.time
    if run.status:
        return False
    copy(counts, before)
    leap = 0.0
    if total * span >= LEAP_EVENTS:
        leap = turnover_span(run, reactions, span, LEAP_SHARE, 1.0)
        leap = _steady_span(run, reactions, leap, LEAP_EVENTS / total)
    if total * leap >= LEAP_EVENTS:
        _leap(run, reactions, random, leap)
        run.time = end if leap == span else run.time + leap
    else:
        wait = -ln(1 - uniform(random)) / total if total else inf
        run.time = min(run.time + wait, end)
        if wait < span:
            reactions.latest = _chosen(reactions, uniform(random) * total)
            _react(reactions, reactions.latest, 1.0, counts)
    for i in range(run.size):
        if dies_out(before[i], counts[i], max(run.threshold * reactions.per_unit, 1.0)):
            counts[i] = 0.0
            note_extinction(run, i, run.time)
        run.state[i] = counts[i] / reactions.per_unit
    reactions.draws = reactions.draws + 1 if run.time < end else 0
    if reactions.draws % MOST_DRAWS == 1:
        reactions.since = run.time
    elif reactions.draws % MOST_DRAWS == 0 and run.time <= reactions.since * (1 + _PROGRESS) < end:
        run.status = STALLED
    return not (reactions.draws or run.status)


def _leap(run: Delayed, reactions: Reactions, random: Random, leap: float) -> None:
    """Draw how many of each kind of event fall in a span, at the rates expected halfway."""
    middle, drift, counts = run.stages[1], run.stages[2], reactions.counts
    for i in range(run.size):
        middle[i] = max(counts[i] + drift[i] * leap / 2, 0.0)
    propensities_at(run, reactions, middle, run.time + leap / 2)
    for k in range(0 if run.status else len(reactions.gains)):
        if reactions.propensities[k]:
            _react(reactions, k, poisson(random, abs(reactions.propensities[k]) * leap), counts)


def _weight(reactions: Reactions, k: int, rate: float) -> float:
    """What turns a rate into events. It is zero where they would take from an empty population."""
    loser = reactions.gains[k] if rate < 0 else reactions.loses[k]
    return reactions.per_unit if loser == NOBODY or reactions.counts[loser] > 0 else 0.0


def propensities_at(run: Delayed, reactions: Reactions, counts: Vector, time: float) -> float:
    """Work out the propensities for these counts, and give their total."""
    propensities, total, largest = reactions.propensities, 0.0, 0.0
    for i in range(run.size):
        run.trial[i], largest = counts[i] / reactions.per_unit, max(largest, counts[i])
    if len(run.lags):
        recall(run, run.time if time == reactions.held else time, run.trial)
    run.rates(time, run.trial, run.values, propensities)
    for k in range(len(reactions.gains)):
        propensities[k] *= _weight(reactions, k, propensities[k])
        total += abs(propensities[k])
    if not total + largest < SIZE_LIMIT:
        run.status = OVERFLOW if total >= 0 else UNDEFINED
    return total


def turnover_span(run: Run, reactions: Reactions, span: float, share: float, one: float) -> float:
    """How much of a span it takes some population to turn over this share of itself.

    `one` is what a single individual counts for. The drift is left in `run.stages[2]`.
    """
    drift, turnover = run.stages[2], run.stages[3]
    for i in range(run.size):
        drift[i] = turnover[i] = 0.0
    for k in range(len(reactions.gains)):
        rate = abs(reactions.propensities[k])
        _react(reactions, k, rate, drift)
        for side in range(2):
            species = reactions.loses[k] if side else reactions.gains[k]
            if species != NOBODY:
                turnover[species] += rate
    for i in range(run.size):
        if turnover[i]:
            span = min(span, share * max(reactions.counts[i], one) / turnover[i])
    return span


def _steady_span(run: Run, reactions: Reactions, span: float, least: float) -> float:
    """The longest leap, by halves down to `least`, in which no rate or condition changes much.

    It follows the drift that `turnover_span` has left.
    """
    tape, n, kinds = reactions.bounds, run.size, len(reactions.gains)
    margin = _DEVIATIONS * (len(tape.results) > kinds)
    for _halving in range(200):
        if span < least:
            break
        for i in range(n):
            count, move = reactions.counts[i], run.stages[2][i] * span
            stray = margin * sqrt(run.stages[3][i] * span)
            tape.lowest[i] = max(count + min(move, 0.0) - stray, 0.0) / reactions.per_unit
            tape.highest[i] = (count + max(move, 0.0) + stray) / reactions.per_unit
        tape.lowest[n], tape.highest[n] = run.time, run.time + span
        enclose(tape, run.values)
        if _in_little_doubt(reactions, span) and not varies(tape, kinds):
            break
        span /= 2
    return span


def _in_little_doubt(reactions: Reactions, span: float) -> bool:
    tape = reactions.bounds
    for k in range(len(reactions.gains)):
        low, high, fewest = tape.low[tape.results[k]], tape.high[tape.results[k]], SIZE_LIMIT
        for side in range(2):
            species = reactions.loses[k] if side else reactions.gains[k]
            fewest = fewest if species == NOBODY else min(fewest, reactions.counts[species])
        weight = max(_weight(reactions, k, low), _weight(reactions, k, high))
        if (high - low) * span * weight > max(_WASTED, _LEAP_DOUBT * fewest):
            return False
    return True


def _chosen(reactions: Reactions, point: float) -> int:
    """The kind of event in which a point falls, with the propensities laid end to end."""
    chosen, total = 0, 0.0
    for k in range(len(reactions.gains)):
        if reactions.propensities[k] and total <= point:
            chosen, total = k, total + abs(reactions.propensities[k])
    return chosen


def _react(reactions: Reactions, k: int, number: float, counts: Vector) -> None:
    change = number if reactions.propensities[k] > 0 else -number
    if reactions.gains[k] != NOBODY:
        counts[reactions.gains[k]] += change
    if reactions.loses[k] != NOBODY:
        counts[reactions.loses[k]] -= change
