"""The best fit when an extinction threshold cuts into the run that fits best without one.

A trough that dips below the threshold changes the whole run at a stroke, and least squares cannot
see past such a cliff. So both sides of it are tried: letting the population die out, and keeping
every trough above the threshold by a penalty that grows.
"""

from dataclasses import replace

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.fitting.marquardt import Estimate
from lv.experiments.fitting.runs import EXACT, Runner
from lv.jobs import Job

_MARGIN = 1.005  # troughs stay this far above it, so that rounding the values keeps them there
_PENALTIES = (1.0, 10.0, 100.0, 1000.0)  # for an e-fold below it, in units of the data's spread


def fit_with_threshold(runner: Runner, free: Estimate, threshold: float) -> Job[Estimate]:
    """The best fit with the threshold, from the best without. It is `free` if that is unharmed."""
    target = runner.target
    loss = replace(runner.objective(EXACT), model=lambda p: runner.thresholded(p, threshold))
    cut = loss.at(free.point)
    if np.array_equal(cut.predicted, free.predicted):
        return free
    wary = replace(loss, model=lambda p: runner.thresholded(p, threshold * _MARGIN))
    extinct = yield from wary.minimise(wary.at(free.point), 60, 1e-8)
    kept, wanted = free, np.concatenate([target.values, np.zeros(runner.system.size)])
    spread = float(np.linalg.norm(target.spread))
    for penalty in _PENALTIES:

        def penalised(points: Array, weight: float = penalty * spread) -> Array:
            predicted, troughs = runner.with_troughs(points)
            depths = np.log(np.maximum(threshold * _MARGIN / np.maximum(troughs, 1e-300), 1))
            return np.concatenate([predicted, weight * depths], axis=-1)

        objective = replace(loss, model=penalised, wanted=wanted)
        kept = yield from objective.minimise(objective.at(kept.point), 60, 1e-8)
    best = min(cut, loss.at(extinct.point), loss.at(kept.point), key=lambda estimate: estimate.cost)
    return best._replace(settled=free.settled)
