"""The solution within a step, as a polynomial: dense output, which every method provides."""

from typing import Annotated

from lv.kernels.elementary import exp
from lv.kernels.language import Integers, Matrix, Vector
from lv.kernels.run import Run

# Kinds of coordinate. FLOORED cannot go below zero, and ABSENT is a logarithm of nothing.
FREE, FLOORED, LOGARITHM, ABSENT = range(4)
KIND, TERMS = 5, 6  # the last row of `dense` holds the kinds that the coordinates had in that step


class Dense(Run):
    """A run that knows its last step from end to end."""

    kinds: Integers
    given: Vector  # the value that each variable was last given outright
    given_log: Vector  # and its logarithm
    began: float  # the time at which the last step began
    length: float  # its length, unless an extinction or an event cut it short
    dense: Annotated[Matrix, lambda _size: TERMS]  # its polynomial; see `nested`


def nested(a: float, b: float, c: float, d: float, e: float, share: float) -> float:
    """A polynomial at some share of its step, in the nested form of Hairer and Wanner."""
    rest = 1 - share
    return a + share * (b + rest * (c + share * (d + rest * e)))


def interpolate(run: Dense, i: int, share: float) -> float:
    """A coordinate at some share of the last step."""
    d = run.dense
    return nested(d[0][i], d[1][i], d[2][i], d[3][i], d[4][i], share)


def from_coordinate(run: Dense, i: int, kind: int, coordinate: float) -> float:
    """A variable, from a coordinate of some kind.

    A logarithm that has not moved gives back exactly its value, which may be an equilibrium.
    """
    if kind == LOGARITHM:
        return run.given[i] if coordinate == run.given_log[i] and run.given[i] else exp(coordinate)
    return 0.0 if kind == ABSENT or (kind == FLOORED and coordinate < 0) else coordinate


def value_within(run: Dense, i: int, share: float) -> float:
    """A variable at some share of the last step."""
    return from_coordinate(run, i, int(run.dense[KIND][i]), interpolate(run, i, share))


def bound_within(run: Dense, i: int, first: float, last: float, side: float) -> float:
    """A bound on a variable between two shares of the last step: upper for side 1, lower for -1.

    A curve strays from its chord by at most an eighth of its second derivative times the square of
    the chord's length.
    """
    d = run.dense
    bend = (2 * abs(d[2][i]) + 4 * abs(d[3][i]) + 2 * abs(d[4][i])) / 8
    furthest = max(side * interpolate(run, i, first), side * interpolate(run, i, last))
    return from_coordinate(
        run, i, int(d[KIND][i]), side * (furthest + bend * (last - first) * (last - first))
    )


def set_line(run: Dense, i: int, start: float, end: float) -> None:
    """Make a coordinate's polynomial a straight line."""
    d = run.dense
    d[0][i], d[1][i], d[KIND][i] = start, end - start, run.kinds[i]
    d[2][i] = d[3][i] = d[4][i] = 0.0


def blur(time: float) -> float:
    """Times this close to this one are the same time: 0.1 * 3 is not quite 0.3."""
    return 1e-13 * abs(time)
