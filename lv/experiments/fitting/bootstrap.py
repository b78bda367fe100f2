"""Intervals, from refits to the fitted curves plus simulated errors."""

from dataclasses import replace

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.fitting.marquardt import Estimate
from lv.experiments.fitting.noise import column_space, gibbs_chain, seeded_random
from lv.experiments.fitting.runs import FINE
from lv.experiments.fitting.weighted import Weighted
from lv.jobs import Job, Progress

BUDGET = 3_000_000  # in the runner's units: twice the search's
FEWEST = 39  # with fewer refits, not even their whole range holds 95%
_CLOSE = 0.02  # of the variance: a refit stops within about a seventh of a standard error


def refit(weighted: Weighted, best: Estimate, jacobian: Array, resamples: int) -> Job[list[Array]]:
    """The unknowns' values in each of as many refits to simulated data as the budget allows.

    Every refit starts from the best fit, and takes its first step with that fit's Jacobian. Each
    has a noise of its own, so that their spread allows for how little is known of the noise.
    """
    runner, target, began = weighted.runner, weighted.runner.target, weighted.runner.spent
    loss, random = runner.objective(FINE), seeded_random(target, best.predicted)
    predicted, refits = loss.at(best.point).predicted, list[Array]()
    # The variance that counts is that of the combination of unknowns which is known best.
    moves = column_space(jacobian) * weighted.noise.deviations[:, None]
    enough = _CLOSE * float(np.linalg.svd(moves, compute_uv=False).min(initial=np.inf)) ** 2
    for noise in gibbs_chain(target, weighted.predicted, weighted.jacobian, weighted.noise, random):
        share = max(len(refits) / resamples, (runner.spent - began) / (BUDGET * target.bulk))
        if share >= 1:
            break
        yield Progress(share)
        errors = noise.sample(random)
        simulated = replace(loss, wanted=predicted + errors)
        here = Estimate(best.point, predicted, float(errors @ errors))
        found = yield from simulated.minimise(here, 12, 0.0, enough, jacobian)
        refits.append(runner.unknowns.values(found.point))
    return refits


def percentiles(
    refits: list[Array], weighted: Weighted, best: Estimate
) -> dict[str, tuple[float, float]]:
    """Each unknown's 95% percentile interval, widened to hold the plain and the weighted fit."""
    unknowns = weighted.runner.unknowns
    ends = np.quantile(refits, [0.025, 0.975], axis=0, method="weibull")
    ends = np.vstack([ends, unknowns.values(np.array([best.point, weighted.point]))]) + 0.0  # no -0
    lows, highs = ends.min(axis=0).tolist(), ends.max(axis=0).tolist()
    return dict(zip(unknowns.names, zip(lows, highs, strict=True), strict=True))
