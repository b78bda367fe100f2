"""What runs did over a stretch of steps."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.batch import Batch, Columns, Runs, Turns
from lv.experiments.laps import remember

BLOCK = 32  # steps between chances to report


@dataclass
class Window(Columns):
    """`low` and `high` are carried values; `mean` is a state."""

    began: Array
    ended: Array
    low: Array
    high: Array
    peaks: Array  # how many
    mean: Array

    @property
    def swing(self) -> Array:
        """From the lowest to the highest."""
        return self.high - self.low


def watch(
    batch: Batch, runs: Runs, steps: int, record: list[Turns] | None = None
) -> Generator[int, None, Window]:
    """Advance the runs, yielding the steps just taken. Recorded turns name cells, not columns."""
    began, low, high = runs.time, runs.carried.copy(), runs.carried.copy()
    peaks, area = np.zeros(low.shape), np.zeros(low.shape)
    for done in range(0, steps, BLOCK):
        count = min(BLOCK, steps - done)
        with np.errstate(all="ignore"):
            trace = batch.advance(runs, count)
            turns = trace.turns()
            if batch.planar:
                remember(runs, turns)
            low = np.minimum(low, trace.carried.min(axis=0))
            high = np.maximum(high, trace.carried.max(axis=0))
            places = turns.species * low.shape[1] + turns.run
            np.minimum.at(low.reshape(-1), places, turns.value)
            np.maximum.at(high.reshape(-1), places, turns.value)
            peaks += np.bincount(places[turns.is_peak], minlength=low.size).reshape(low.shape)
            spans = np.diff(trace.times, axis=0)
            area += np.einsum("sj,sij->ij", spans, batch.states(trace.carried[1:]))
        if record is not None:
            record.append(turns._replace(run=runs.cell[turns.run]))
        yield count
    with np.errstate(all="ignore"):
        return Window(began, runs.time, low, high, peaks, area / (runs.time - began))
