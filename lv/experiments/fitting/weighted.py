"""A second fit, weighted by the noise, from which the noise is learned.

Ordinary least squares neglects the values with small errors, and its misfit there would pass for
noise. The weighted fit is never given as the estimate.
"""

import math
from dataclasses import dataclass
from itertools import islice

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.fitting.marquardt import Estimate
from lv.experiments.fitting.noise import Noise, gibbs_chain, seeded_random
from lv.experiments.fitting.runs import FINE, Runner
from lv.jobs import Job

_BUDGET = 500_000  # in the runner's units: a third of the search's
_PASSES = 4  # at most, of learning the noise and fitting again; most fits settle in one
_DRAWS, _BURN_IN = 30, 5  # of the noise in each pass: its average is then good to about a tenth
_ROUNDS = 12  # as many as a refit gets
_SETTLED = 1.0  # variances: a fit within a standard error leaves much the same residuals
_CLOSE = 0.02  # variances: a pass stops within about a seventh of a standard error


@dataclass(frozen=True)
class Weighted:
    """The weighted fit, its unweighted values and Jacobian, and the typical noise."""

    runner: Runner
    point: Array
    predicted: Array
    jacobian: Array
    noise: Noise


def reweighted(runner: Runner, best: Estimate) -> Job[Weighted]:
    """Iteratively reweighted least squares, from the best ordinary fit."""
    target, random = runner.target, seeded_random(runner.target, best.predicted)
    plain, limit = runner.objective(FINE), runner.limit(_BUDGET)
    here = plain.at(best.point)
    if here.cost == math.inf:  # only the polish's finer tolerance can follow this run
        here = here._replace(predicted=best.predicted)
    noise = Noise(target.spread, np.zeros_like(target.spread))
    for done in range(_PASSES + 1):
        jacobian = yield from plain.jacobian(here)
        chain = gibbs_chain(target, here.predicted, jacobian, noise, random)
        logs = correlations = np.zeros_like(target.spread)
        for drawn in islice(chain, _BURN_IN, _BURN_IN + _DRAWS):
            logs, correlations = logs + np.log(drawn.deviations), correlations + drawn.correlations
            yield None
        noise = Noise(np.exp(logs / _DRAWS), correlations / _DRAWS)
        if done == _PASSES:
            break
        loss = runner.objective(FINE, limit, noise.whitened)
        before = loss.at(here.point)
        found = yield from loss.minimise(before, _ROUNDS, 0.0, _CLOSE)
        if not before.cost - found.cost > _SETTLED:
            break
        here = plain.at(found.point)
    return Weighted(runner, here.point, here.predicted, jacobian, noise)
