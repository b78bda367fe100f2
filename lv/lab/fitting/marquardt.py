"""Levenberg-Marquardt in a box."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from lv.lab.arrays import Array

T = TypeVar("T")
Steps = Generator[None, None, T]  # yields after each run of the model

_DIFFERENCE = 1e-6
_LONGEST_MOVE = 2.0
_ROUNDING = 1e-12
_TRIES = 12


class Estimate(NamedTuple):
    """A point, the model's values there, and their sum of squared residuals."""

    point: Array
    made: Array
    cost: float
    settled: bool = False


@dataclass(frozen=True)
class Squares:
    """The task of bringing `model` close to `wanted`. The model gives NaN where it has no value."""

    model: Callable[[Array], Array]
    wanted: Array
    low: Array
    high: Array
    tired: Callable[[], bool] = lambda: False

    def at(self, point: Array) -> Estimate:
        """How good a point is."""
        made = self.model(point)
        cost = float((self.wanted - made) @ (self.wanted - made))
        return Estimate(point, made, cost if math.isfinite(cost) else math.inf)

    def jacobian(self, here: Estimate) -> Steps[Array]:
        """By forward differences, which never leave the box on the side where signs matter."""
        columns = []
        for move in _DIFFERENCE * np.eye(len(here.point)):
            columns.append(self.model(here.point + move))
            yield
        slopes = (np.array(columns) - here.made).T / _DIFFERENCE
        return np.where(np.abs(slopes) < 1e100, slopes, 0.0)

    def minimise(
        self,
        here: Estimate,
        rounds: int,
        share: float,
        enough: float = 0.0,
        borrowed: Array | None = None,
    ) -> Steps[Estimate]:
        """Go on until a step could gain less than `share` of the cost, plus `enough`.

        A `borrowed` Jacobian serves for the first step.
        """
        damping = 1e-3 if borrowed is None else 1e-6
        for done in range(rounds):
            if here.cost == math.inf or self.tired():
                break
            slopes = borrowed if borrowed is not None else (yield from self.jacobian(here))
            normal, small = slopes.T @ slopes, share * here.cost + enough
            unit = min(float(normal.diagonal().max()), 100 * here.cost)
            if not unit:
                return here._replace(settled=True)
            before = here
            for _try in range(_TRIES):
                point, hoped = self._step(here, slopes, normal, damping * unit)
                there = self.at(point)
                yield
                if there.cost < here.cost:
                    damping *= 0.1 if here.cost - there.cost > 0.5 * hoped else 1.5
                    here, damping = there, max(damping, 1e-12)
                    break
                damping = max(damping * 8, 1e-5)
            if borrowed is None:
                left = self._step(here, slopes, normal, 1e-9 * unit)[1]
                # A step that gains next to nothing, late on, is crawling along a flat valley.
                crawling = before.cost - here.cost <= small * (done > 2)
                if crawling or (0 <= left <= small and before.cost - here.cost < 100 * small):
                    return here._replace(settled=True)
            borrowed = None
        return here

    def _step(
        self, here: Estimate, slopes: Array, normal: Array, damping: float
    ) -> tuple[Array, float]:
        """The next point, and the gain that the linear model promises there."""
        downhill = (self.wanted - here.made) @ slopes
        low, high = self.low - here.point, self.high - here.point
        held = np.where(downhill < 0, low >= 0, high <= 0)
        identity, move = np.eye(len(low)), np.zeros(len(low))
        matrix = normal + identity * (damping + 1e-14 * normal.diagonal())
        low, high = np.maximum(low, -_LONGEST_MOVE), np.minimum(high, _LONGEST_MOVE)
        for _pass in low:
            rows = np.where(held[:, None], identity, matrix)
            wish = np.linalg.solve(rows, np.where(held, move, downhill))
            move = np.minimum(np.maximum(wish, low), high)
            outside = (move != wish) & ~held
            if not outside.any():
                break
            # Hold the first to reach its limit, and let the rest make up for it.
            held[np.where(outside, move / wish, 2).argmin()] = True
        point = np.minimum(here.point + move, self.high)
        point = np.where(point < self.low + _ROUNDING, self.low, point)
        return point, float(move @ (2 * downhill - normal @ move))
