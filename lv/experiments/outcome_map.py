"""The fate of the run at each point of a grid, first coarsely and then in full."""

from dataclasses import replace

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.batch import Batch, Indices
from lv.experiments.fates import Fates
from lv.experiments.results import Attractor, OutcomeMap
from lv.experiments.verdicts import KINDS, OSCILLATING, STEADY, Verdicts
from lv.jobs import Job, Progress
from lv.state.ranges import ParameterRange
from lv.state.scenario import Scenario

# The steps in each window. Most steady runs retire early; cycles need several laps a window.
WINDOWS = (16, 16, 32, 32, 64, 96, 128, 128, 192, 256, 256, 384, 512, 512, 512, 512, 512)
# The cells along a side, and the number of windows, of each early picture.
_PREVIEWS = ((12, 7), (30, 10))
_PREVIEW_SHARE = 0.05
_MAX_BASINS = 8
_SAME_REST = 1e-5


def outcome_map(scenario: Scenario, across: ParameterRange, up: ParameterRange) -> Job[OutcomeMap]:
    """Each axis varies a parameter or a start."""
    batch, share = Batch(scenario), 0.0
    for side, looks in _PREVIEWS:
        if across.count * up.count > 2 * side * side:
            x, y = (replace(vary, count=min(vary.count, side)) for vary in (across, up))
            fates = Fates(batch, _grid(x, y))
            for steps in WINDOWS[:looks]:
                yield from (Progress(share) for _done in fates.look(steps))
            share += _PREVIEW_SHARE
            yield Progress(share, _picture(scenario, x, y, fates.verdicts))
    fates, cells = Fates(batch, _grid(across, up)), across.count * up.count
    for look, steps in enumerate(WINDOWS):
        # As if every run that is left took all the windows that are left.
        part = (1 - share) * steps / sum(WINDOWS[look:])
        going = fates.going
        yield from (Progress(share + part * done) for done in fates.look(steps))
        if not fates.going:
            break
        share = min(share + part, 1.0)
        share += (1 - share) * (going - fates.going) / cells / 2
        if look + 1 >= _PREVIEWS[-1][1] and fates.going < going:
            yield Progress(share, _picture(scenario, across, up, fates.verdicts))
    return _picture(scenario, across, up, fates.verdicts)


def _grid(across: ParameterRange, up: ParameterRange) -> dict[str, Array]:
    return {
        across.name: np.tile(np.array(across.values, dtype=float), up.count),
        up.name: np.repeat(np.array(up.values, dtype=float), across.count),
    }


def _basins(rests: Array) -> list[Indices]:
    """The columns grouped by where they end, if that is at a few distinct places."""
    left = np.nonzero(~np.isnan(rests[0]))[0]
    groups: list[Indices] = []
    close = _SAME_REST * np.abs(rests[:, left]).max(axis=1, initial=0, keepdims=True)
    while len(left) and len(groups) < _MAX_BASINS:
        same = (np.abs(rests[:, left] - rests[:, left[:1]]) <= close).all(axis=0)
        groups.append(left[same])
        left = left[~same]
    return groups if len(groups) > 1 and not len(left) else []


def _picture(
    scenario: Scenario, across: ParameterRange, up: ParameterRange, verdicts: Verdicts
) -> OutcomeMap:
    lasting = (verdicts.kind == STEADY) | (verdicts.kind == OSCILLATING)
    bits = 2 ** np.arange(scenario.system.size)[:, None]
    keys = verdicts.kind + len(KINDS) * (bits * (verdicts.present & lasting)).sum(axis=0)
    fates: list[Attractor] = []
    codes = np.zeros(len(keys), dtype=np.intp)
    for key in sorted(set(keys.tolist())):
        cells = np.nonzero(keys == key)[0]
        present = verdicts.present[:, cells[0]].tolist() if lasting[cells[0]] else []
        attractor = Attractor(KINDS[key % len(KINDS)], tuple(present))
        rests = verdicts.rest[:, cells]
        basins = _basins(rests) if {across.name, up.name} <= set(scenario.start) else []
        if sum(map(len, basins)) < len(cells):
            codes[cells] = len(fates)
            fates.append(attractor)
        for basin in sorted(basins, key=lambda group: rests[:, group[0]].tolist()):
            codes[cells[basin]] = len(fates)
            fates.append(attractor._replace(rest=tuple(rests[:, basin[0]].tolist())))
    return OutcomeMap(scenario, across, up, fates, codes.tolist())
