"""Least squares within a box, by the method of Levenberg (1944) and Marquardt (1963)."""

import math
from array import array
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from lv.compiler.runtime import call, create
from lv.experiments.arrays import Array
from lv.jobs import Job
from lv.kernels.damped_step import DampedStep, damped_step

_DIFFERENCE = 1e-6  # in a coordinate; coordinates are roughly logarithms, so it is relative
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
        moved = self.model(here.point + _nudges(len(here.point)))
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
        step = create(DampedStep, len(here.point))
        step.low, step.high = _doubles(self.low), _doubles(self.high)
        for done in range(rounds):
            if here.cost == math.inf or self.budget_spent():
                break
            jacobian = borrowed if borrowed is not None else (yield from self.jacobian(here))
            normal, small = jacobian.T @ jacobian, share * here.cost + enough
            unit = min(max(normal.diagonal().tolist()), 100 * here.cost)
            if not unit:
                return here._replace(settled=True)
            before, step.point, step.normal = here, _doubles(here.point), _doubles(normal)
            step.downhill = _doubles((self.wanted - here.predicted) @ jacobian)
            for _try in range(_TRIES):
                there = self.at(np.array(_damped(step, damping * unit).target))
                yield None
                if there.cost < here.cost:
                    damping *= 0.1 if here.cost - there.cost > 0.5 * step.hoped else 1.5
                    here, damping = there, max(damping, 1e-12)
                    break
                damping = max(damping * 8, 1e-5)
            if borrowed is None:
                gain = before.cost - here.cost
                # A step that gains next to nothing, late on, is crawling along a flat valley.
                if gain <= small * (done > 2):
                    return here._replace(settled=True)
                if gain < 100 * small:
                    step.point = _doubles(here.point)
                    step.downhill = _doubles((self.wanted - here.predicted) @ jacobian)
                    if 0 <= _damped(step, 1e-9 * unit).hoped <= small:
                        return here._replace(settled=True)
            borrowed = None
        return here


@cache
def _nudges(count: int) -> Array:
    return _DIFFERENCE * np.eye(count)


def _doubles(values: Array) -> "array[float]":
    return array("d", values.astype(float, copy=False).tobytes())


def _damped(step: DampedStep, damping: float) -> DampedStep:
    """The step, with its `target` and `hoped` worked out for this damping."""
    step.damping = damping
    call(damped_step, step, step.size)
    return step
