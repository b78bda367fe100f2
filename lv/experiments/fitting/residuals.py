"""What the residuals say about a fit."""

import math

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.fitting.target import Target

POOR = 0.6  # an R² below this earns a warning; a judgement, as field data are seldom fitted well
_STREAKY = 0.35  # a correlation between neighbours that makes intervals about 30% too narrow
_EXACT = 1e-3  # residuals below this share of the spread are too small for a pattern to matter


def r_squared(target: Target, predicted: Array) -> dict[int, float]:
    """The share of each species' variation that is explained, for those that vary."""
    return {
        i: 1 - float(np.mean((seen - predicted[part]) ** 2) / variance)
        for i, part in target.parts.items()
        if np.ptp(seen := target.values[part]) > 0 and (variance := seen.var()) > 0
    }


def autocorrelated(target: Target, predicted: Array, deviations: Array) -> list[int]:
    """The species whose residuals have more lag-1 autocorrelation than chance would give.

    Each residual is measured in its own standard deviation, or a few large ones would decide.
    """
    found, errors = [], target.values - predicted
    for i, part in target.parts.items():
        residuals = (errors / deviations)[part]
        least = max(_STREAKY, 1.8 / math.sqrt(len(residuals)))  # 1.8 standard errors of noise
        matters = np.mean((errors / target.spread)[part] ** 2) > _EXACT**2
        if matters and residuals[1:] @ residuals[:-1] > least * (residuals @ residuals):
            found.append(i)
    return found


def looks_like_noise(target: Target, predicted: Array) -> bool:
    """Whether the model explains the data and leaves no pattern."""
    explained = all(r > POOR for r in r_squared(target, predicted).values())
    return explained and not autocorrelated(target, predicted, target.spread)


def aic(target: Target, sse: float, unknowns: int) -> float:
    """Akaike's information criterion for Gaussian errors, with their variance as an unknown.

    `sse` is the sum of squared residuals, and `unknowns` the number of values fitted.
    """
    count = len(target.values)
    variance = max(sse, target.negligible, 1e-300) / count
    return count * (math.log(2 * math.pi * variance) + 1) + 2 * (unknowns + 1)
