"""Intervals, from refits to the fitted curves plus simulated errors."""

from dataclasses import replace

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.fitting.marquardt import Estimate
from lv.experiments.fitting.noise import basis, plausible, seeded
from lv.experiments.fitting.weighted import Weighted, objective
from lv.jobs import Job

BUDGET = 3_000_000  # in the runner's units
FEWEST = 39  # with fewer refits, not even their whole range holds 95%
_CLOSE = 0.02  # of the variance: a refit stops within about a seventh of a standard error


class Bootstrap:
    """Every refit starts from the best fit, and takes its first step with that fit's Jacobian.

    Each has a noise of its own, so the intervals allow for how little is known of the noise.
    """

    def __init__(self, weighted: Weighted, best: Estimate, jacobian: Array, resamples: int) -> None:
        self._weighted, self._best, self._jacobian = weighted, best, jacobian
        self._runner, self._resamples = weighted.runner, resamples
        self._began = self._runner.spent
        self.refits: list[Array] = []

    @property
    def share(self) -> float:
        """How much of the most that it may do is done."""
        used = (self._runner.spent - self._began) / (BUDGET * self._runner.target.bulk)
        return min(1.0, max(len(self.refits) / self._resamples, used))

    def intervals(self) -> Job[dict[str, tuple[float, float]]]:
        """95% percentile intervals, or none if too few refits could be afforded."""
        weighted, target, unknowns = self._weighted, self._runner.target, self._runner.unknowns
        loss, random = objective(self._runner), seeded(target, self._best.predicted)
        point, predicted, *_rest = loss.at(self._best.point)
        # The variance that counts is that of the combination of unknowns which is known best.
        moves = basis(self._jacobian) * weighted.noise.deviations[:, None]
        enough = _CLOSE * float(np.linalg.svd(moves, compute_uv=False).min(initial=np.inf)) ** 2
        noises = plausible(target, weighted.predicted, weighted.jacobian, weighted.noise, random)
        while self.share < 1:
            errors = next(noises).sample(random)
            refit = replace(loss, wanted=predicted + errors)
            here = Estimate(point, predicted, float(errors @ errors))
            found = yield from refit.minimise(here, 12, 0.0, enough, self._jacobian)
            self.refits.append(unknowns.values(found.point))
        if len(self.refits) < min(FEWEST, self._resamples):
            return {}
        ends = np.quantile(self.refits, [0.025, 0.975], axis=0, method="weibull")
        # An interval may leave out neither the estimate nor the value that suits the noise best.
        ends = np.vstack([ends, unknowns.values(np.array([point, weighted.point]))]) + 0.0  # no -0
        lows, highs = ends.min(axis=0).tolist(), ends.max(axis=0).tolist()
        return dict(zip(unknowns.names, zip(lows, highs, strict=True), strict=True))
