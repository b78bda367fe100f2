"""The speed of an invasion: as measured, and as Fisher (1937) and Skellam (1951) foretell it."""

import math
from dataclasses import replace
from typing import NamedTuple

from lv.dynamics.problem import Problem
from lv.equations.algebra import derivative
from lv.equations.tree import MATH_ERRORS, evaluate
from lv.solvers.factory import make_solver

_KEPT = 400  # places of the front; half of them go when there are this many
_LATTER = 0.6  # the share of the time so far that is left out, while the front takes shape
_NEAR_THE_END = 0.9  # of the width, past which the far edge may hurry the front
_LEAST_TRAVEL = 3.0  # patches
_WORK = 10_000  # steps for the land ahead of the front: a few milliseconds


class Speed(NamedTuple):
    """Patches in a unit of time, between two times."""

    value: float
    first: float
    last: float


class Front:
    """Where the last species' front has been, in bounded memory."""

    def __init__(self, width: int) -> None:
        self._width, self._stride, self._seen, self._over = width, 1, 0, False
        self.track: list[tuple[float, float]] = []

    def add(self, time: float, place: float) -> None:
        """Take the front's place at the next of some evenly spaced times."""
        self._over = self._over or place > _NEAR_THE_END * self._width
        self._seen += 1
        if not (self._over or self._seen % self._stride):
            self.track.append((time, place))
            if len(self.track) == _KEPT:
                self.track, self._stride = self.track[1::2], 2 * self._stride

    @property
    def speed(self) -> Speed | None:
        """Over the latter part of its way. None until it has gone forward some patches in that."""
        if len(self.track) < 3:
            return None
        (first, a), (last, b) = self.track[round(_LATTER * len(self.track)) - 1], self.track[-1]
        return Speed((b - a) / (last - first), first, last) if b - a > _LEAST_TRAVEL else None


def growth_when_rare(problem: Problem, time: float) -> float:
    """The last species' per-capita growth where it has yet to arrive by this time, or else NaN."""
    system, ahead = problem.system, make_solver(replace(problem, start=(*problem.start[:-1], 0.0)))
    names = (*system.species, *system.parameters)
    if not (system.autonomous and ahead.sample([time], _WORK)) or ahead.state[-1]:
        return math.nan
    known = dict(zip(names, (*ahead.state, *ahead.values), strict=True))
    try:
        if evaluate(system.changes[-1], known):  # a constant harvest, which no pioneer survives
            return math.nan
        return evaluate(derivative(system.changes[-1], system.species[-1]), known)
    except MATH_ERRORS:
        return math.nan
