"""The lasting peaks and troughs of the run at each value of a parameter."""

from collections.abc import Generator

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.batch import Batch, Mask, Turns
from lv.experiments.fates import Fates
from lv.experiments.results import Extremes
from lv.experiments.verdicts import OSCILLATING, UNDECIDED
from lv.state.ranges import ParameterRange
from lv.state.scenario import Scenario

# The steps in each window.
TRANSIENT = (32, 32, 64, 128, 256, 512, 1024, 1024, 1024, 1024, 1024)
RECORDED = (1024, 1024, 1024, 1024)
MAX_TURNS = 40
_SAME_TURN = 2e-3  # of the swing


def find_extremes(
    scenario: Scenario, vary: ParameterRange
) -> Generator[float, None, list[Extremes]]:
    """For the values at which the run keeps oscillating. Yields the share that is done."""
    batch, values = Batch(scenario), vary.values
    fates = Fates(batch, {vary.name: np.array(values, dtype=float)})
    verdicts, windows = fates.verdicts, TRANSIENT + RECORDED
    record: list[Turns] = []
    lasting = np.zeros(verdicts.present.shape, dtype=bool)
    for look, steps in enumerate(windows):
        recording = look >= len(TRANSIENT)
        for done in fates.look(steps, keep_cycles=True, record=record if recording else None):
            yield (sum(windows[:look]) + done * steps) / sum(windows)
        if recording:
            # Chaos does not pass the test in every window.
            lasting |= verdicts.present & (verdicts.kind == OSCILLATING)
    lasting &= verdicts.present & np.isin(verdicts.kind, (OSCILLATING, UNDECIDED))
    if not lasting.any():
        return []
    turns = Turns(*map(np.concatenate, zip(*record, strict=True)))
    found = []
    for cell in np.nonzero(lasting.any(axis=0))[0]:
        own = np.nonzero(turns.run == cell)[0]
        columns = []
        for i, logged in enumerate(batch.logged[:, 0]):
            chosen = own[(turns.species[own] == i) & lasting[i, cell]]
            kept = _distinct(turns.value[chosen], turns.is_peak[chosen])
            with np.errstate(all="ignore"):
                columns.append(tuple((np.exp(kept) if logged else kept).tolist()))
        found.append(Extremes(values[cell], tuple(columns)))
        yield 1.0
    return found


def _distinct(values: Array, is_peak: Mask) -> Array:
    """In order, one for each cluster, thinned evenly if there are too many."""
    kept: list[float] = []
    for side in (np.sort(values[is_peak == peak]) for peak in (False, True)):
        picks, first = [], 0
        while first < len(side):
            end = int(np.searchsorted(side, side[first] + _SAME_TURN * np.ptp(values), "right"))
            picks.append(side[(first + end - 1) // 2])
            first = end
        spread = np.linspace(0, len(picks) - 1, min(len(picks), MAX_TURNS // 2))
        kept += [picks[round(place)] for place in spread]
    return np.array(sorted(set(kept)))
