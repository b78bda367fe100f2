"""A measured figure with its noise, and whether it meets a target by more than that."""

import math
import statistics
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from scipy import stats

from benchmarks.harness import Verdict

CONFIDENCE = 0.95


class Figure(NamedTuple):
    """An estimate, and the ends of its confidence interval."""

    value: float
    low: float
    high: float

    def __format__(self, digits: str) -> str:
        return f"{self.value:{digits}} [{self.low:{digits}}, {self.high:{digits}}]"

    def at_most(self, limit: float) -> Verdict:
        """Unsure if the limit is inside the interval."""
        return self.high <= limit or (self.low <= limit and "unsure")

    def at_least(self, limit: float) -> Verdict:
        """Unsure if the limit is inside the interval."""
        return self.low >= limit or (self.high >= limit and "unsure")


def ratio(tops: Iterable[float], bottoms: Iterable[float]) -> Figure:
    """The geometric mean of the ratios within each turn, with Student's interval."""
    logs = [math.log(top / bottom) for top, bottom in zip(tops, bottoms, strict=True)]
    mean = statistics.fmean(logs)
    ends = stats.t.interval(CONFIDENCE, len(logs) - 1, mean, stats.sem(logs))
    return Figure(*map(math.exp, (mean, *ends)))


def quantile(samples: Sequence[float], share: float) -> Figure:
    """The value with this share of the samples below it, and its rank's binomial interval."""
    ordered, last = sorted(samples), len(samples) - 1
    low, high = stats.binom.interval(CONFIDENCE, len(samples), share)
    return Figure(
        *(ordered[min(int(rank), last)] for rank in (share * len(samples), low - 1, high))
    )
