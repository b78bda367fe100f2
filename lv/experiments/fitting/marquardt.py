"""Least squares within a box, by the method of Levenberg (1944) and Marquardt (1963)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lv.experiments.arrays import Array
from lv.jobs import Job

_DIFFERENCE = 1e-6  # in a coordinate; coordinates are roughly logarithms, so it is relative
_LONGEST_MOVE = 2.0  # a factor of about seven, past which the linear model says nothing
_ROUNDING = 1e-12  # a coordinate this near its lower limit is put on it
_TRIES = 12  # each raises the damping eightfold, so the last step is next to nothing


class Estimate(NamedTuple):
    """A point, the model's values there, and their sum of squared residuals."""

    point: Array
    predicted: Array
    cost: float
    settled: bool = False


@dataclass(frozen=True)
class Squares:
    """A least-squares problem: to bring `model` close to `wanted`, between `low` and `high`.

    The model takes a point, or a row for each of several, and gives NaN where it has no value.
    """

    model: Callable[[Array], Array]
    wanted: Array
    low: Array
    high: Array
    budget_spent: Callable[[], bool] = lambda: False

    def at(self, point: Array) -> Estimate:
        """The model's values at a point, and their cost."""
        predicted = self.model(point)
        residuals = self.wanted - predicted
        cost = float(residuals @ residuals)
        return Estimate(point, predicted, cost if math.isfinite(cost) else math.inf)

    def costs(self, points: Array) -> Array:
        """The cost of each of several points."""
        costs = ((self.model(points) - self.wanted) ** 2).sum(axis=1)
        return np.where(np.isnan(costs), np.inf, costs)

    def jacobian(self, here: Estimate) -> Job[Array]:
        """The model's derivatives by forward differences, which cannot cross a lower limit."""
        moved = self.model(here.point + _DIFFERENCE * np.eye(len(here.point)))
        yield None
        jacobian = (moved - here.predicted).T / _DIFFERENCE
        return np.where(np.abs(jacobian) < 1e100, jacobian, 0.0)

    def minimise(
        self,
        here: Estimate,
        rounds: int,
        share: float,
        enough: float = 0.0,
        borrowed: Array | None = None,
    ) -> Job[Estimate]:
        """Go on until a step could gain less than `share` of the cost, plus `enough`.

        A `borrowed` Jacobian serves for the first step.
        """
        damping = 1e-3 if borrowed is None else 1e-6
        for done in range(rounds):
            if here.cost == math.inf or self.budget_spent():
                break
            jacobian = borrowed if borrowed is not None else (yield from self.jacobian(here))
            normal, small = jacobian.T @ jacobian, share * here.cost + enough
            unit = min(max(normal.diagonal().tolist()), 100 * here.cost)
            if not unit:
                return here._replace(settled=True)
            before = here
            for _try in range(_TRIES):
                point, hoped = self.step(here, jacobian, normal, damping * unit)
                there = self.at(point)
                yield None
                if there.cost < here.cost:
                    damping *= 0.1 if here.cost - there.cost > 0.5 * hoped else 1.5
                    here, damping = there, max(damping, 1e-12)
                    break
                damping = max(damping * 8, 1e-5)
            if borrowed is None:
                gain = before.cost - here.cost
                # A step that gains next to nothing, late on, is crawling along a flat valley.
                if gain <= small * (done > 2):
                    return here._replace(settled=True)
                if gain < 100 * small:
                    undamped = self.step(here, jacobian, normal, 1e-9 * unit)[1]
                    if 0 <= undamped <= small:
                        return here._replace(settled=True)
            borrowed = None
        return here

    def step(
        self, here: Estimate, jacobian: Array, normal: Array, damping: float
    ) -> tuple[Array, float]:
        """The next point within the box, and the gain that the linear model promises there.

        `normal` is the Jacobian's transpose times itself.
        """
        downhill = (self.wanted - here.predicted) @ jacobian
        low = np.maximum(self.low - here.point, -_LONGEST_MOVE)
        high = np.minimum(self.high - here.point, _LONGEST_MOVE)
        held = np.where(downhill < 0, low >= 0, high <= 0)
        identity, move = np.eye(len(low)), np.zeros(len(low))
        # Never singular, even if the damping is lost in rounding or has underflowed.
        matrix = normal + identity * (damping + 1e-14 * normal.diagonal() + 1e-300)
        for _unknown in low:
            rows = np.where(held[:, None], identity, matrix)
            wish = np.where(held, move, np.linalg.solve(rows, np.where(held, move, downhill)))
            move = wish.clip(low, high)
            if not (outside := np.flatnonzero(move != wish)).size:
                break
            # Hold the first to reach its limit, and let the rest make up for it.
            held[outside[(move[outside] / wish[outside]).argmin()]] = True
        point = np.minimum(here.point + move, self.high)
        point = np.where(point < self.low + _ROUNDING, self.low, point)
        return point, float(move @ (2 * downhill - normal @ move))
