"""The observations as arrays, with the sizes and the pace that they show."""

import math

import numpy as np

from lv.data.dataset import Observations
from lv.experiments.arrays import Array

_TINY = 1e-300
_GRID = 1024
_DECORRELATED = 0.45  # a sine's autocorrelation falls this far in about a radian


class Target:
    """Every value in one vector, species after species, in the loss's own terms."""

    def __init__(self, observations: Observations, loss: str) -> None:
        self.log = loss == "log"
        self.span, origin = observations.span, observations.origin
        self.series = {
            i: (np.array(series.times, float) - origin, np.array(series.values, float))
            for i, series in observations.observed
        }
        times, values = (np.concatenate(part) for part in zip(*self.series.values(), strict=True))
        self.times, self.row = np.unique(times, return_inverse=True)
        counts = [len(x) for _t, x in self.series.values()]
        self.species = np.repeat(list(self.series), counts)
        ends = np.cumsum(counts).tolist()
        self.parts = {
            i: slice(end - count, end)
            for i, count, end in zip(self.series, counts, ends, strict=True)
        }
        self.raw: Array = values
        self.values = self.in_loss_terms(values)
        overall = float(np.abs(values).mean()) or 1.0
        self.sizes = {i: float(np.abs(x).mean()) or overall for i, (_t, x) in self.series.items()}
        spreads = [
            max(float(self.values[part].std()), 0.05 * (1 if self.log else self.sizes[i]))
            for i, part in self.parts.items()
        ]
        self.spread: Array = np.repeat(spreads, counts)
        # A sum of squares this small is the solver's error, not the data's.
        self.negligible = 1e-14 * float(self.spread @ self.spread)
        self.pace = self._pace()

    def in_loss_terms(self, values: Array) -> Array:
        """Populations, or their logarithms."""
        return np.log(np.maximum(values, _TINY)) if self.log else values

    def curve(self, species: int, times: Array) -> Array:
        """Straight lines through a species' values, with repeats averaged."""
        seen, values = self.series[species]
        distinct, which = np.unique(seen, return_inverse=True)
        return np.interp(times, distinct, np.bincount(which, values) / np.bincount(which))

    def _pace(self) -> float:
        """The time in which the populations change appreciably: a sixth of a cycle or so."""
        grid, lags = np.linspace(0, self.span, _GRID), []
        for i, size in self.sizes.items():
            curve = self.curve(i, grid) / size
            curve -= curve.mean()
            if curve.std() > 1e-9:
                alike = np.correlate(curve, curve, "full")[_GRID - 1 :]
                lags.append(math.log(np.argmax(alike < _DECORRELATED * alike[0]) / _GRID))
        return self.span * (math.exp(sum(lags) / len(lags)) if lags else 1.0)
