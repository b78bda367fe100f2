"""Whether a step is short enough to see all that time does in the equations.

An error estimate knows only the points that a step samples, so after a quiet stretch a long step
can pass clean over a pulse. Interval bounds cover the whole step. Only a few operations can make a
narrow feature out of a smooth argument, and each of those is held to its own scale.
"""

from lv.kernels.elementary import exp
from lv.kernels.intervals import EXP, MINIMUM, POWER, SIN, Tape, enclose, jumps, varies
from lv.kernels.language import Integers, Vector

_FINEST = 1e-11  # of the time: a corner in the forcing is approached this closely
_NEGLIGIBLE = 50.0  # e^-50 is 2e-22, which is nothing beside the pulse that it is the tail of
# Closing in on a jump, a corner or a pole takes a few dozen steps. Bounds that go on showing one
# for far longer are merely too wide, as for t - t, and are then ignored.
_PATIENCE = 500
_GENTLE_POWER = 4.0  # the methods integrate polynomials up to this degree exactly


class Forcing(Tape):
    """The rates, with the nodes that depend on time or on a clock, and which variables are clocks.

    A clock is a variable whose own rate depends on no variable, as in s' = 1.
    """

    watched: Integers
    clocks: Integers  # 1 or 0 for each variable
    streaks: Integers  # for each watched node, how many steps in a row it has objected to
    state: Vector  # at the start of the step
    speeds: Vector  # the rate of each variable there
    geometric: Integers  # 1 for each whose speed is that of its logarithm
    rates: int  # so many of the expressions are let vary by an amount that, over a step, is
    slight: float  # no more than this


def short_enough(forcing: Forcing, values: Vector, time: float, h: float, finer: float) -> float:
    """The longest step from a time, from h down by halves, in which no forcing can hide.

    A method with no control of its error asks for smooth features to be `finer` times as small.
    """
    n, least = forcing.size, _FINEST * (time or _FINEST * h)
    for halving in range(1000):
        if h <= least:
            break
        for i in range(n):
            x, move = forcing.state[i], h * forcing.speeds[i] if forcing.clocks[i] else 0.0
            later = x * exp(move) if forcing.geometric[i] and move else x + move
            forcing.lowest[i], forcing.highest[i] = min(x, later), max(x, later)
        forcing.lowest[n], forcing.highest[n] = time, time + h
        enclose(forcing, values)
        if not (_hides(forcing, halving == 0, finer) and _matters(forcing, h)):
            break
        h /= 2
    return h


def _matters(forcing: Forcing, h: float) -> bool:
    for k in range(forcing.rates):
        node = forcing.results[k]
        if not (forcing.high[node] - forcing.low[node]) * h <= forcing.slight:
            return True
    return varies(forcing, forcing.rates)


def _hides(forcing: Forcing, first: bool, finer: float) -> bool:
    """Whether something may be hidden in the box last enclosed.

    `first` says that this is a new step, not a shorter try at the same one.
    """
    hidden = False
    for index in range(len(forcing.watched)):
        k = forcing.watched[index]
        objects = _may_hide(forcing, k, finer)
        if first and forcing.operations[k] < EXP:
            forcing.streaks[index] = forcing.streaks[index] + 1 if objects else 0
        hidden = hidden or (objects and forcing.streaks[index] < _PATIENCE)
    return hidden


def _may_hide(tape: Tape, k: int, finer: float) -> bool:
    operation, low, high = tape.operations[k], tape.low[tape.left[k]], tape.high[tape.left[k]]
    if jumps(tape, k):
        return True
    if operation == EXP:
        return finer * (high - low) > 2 and high > -_NEGLIGIBLE and low < _NEGLIGIBLE
    if operation == SIN:
        return finer * (high - low) > 1
    if operation == MINIMUM:  # a corner lies where the operands cross
        return high > tape.low[tape.right[k]] and low < tape.high[tape.right[k]]
    exponent = tape.low[tape.right[k]]
    if operation == POWER and not 0 <= exponent <= _GENTLE_POWER:
        faint = max(tape.high[k], -tape.low[k]) < 1e-22
        return finer * abs(exponent) * (high - low) > 2 * max(low, -high) and not faint
    return False
