"""Ranges for each species that hold the run and stay still while it plays."""

import math
from collections.abc import Iterable, Sequence

from lv.charts.scales import HEADROOM, SMALLEST_LOG, Axis, fitted
from lv.charts.scene import species_colour
from lv.equations.names import pretty
from lv.state.history import Extent
from lv.state.preview import Preview
from lv.state.scenario import Scenario

# A preview that ends this many times above its start is running away, and would flatten the rest.
_RUNAWAY = 1e4
_RUNAWAY_VIEW = 10.0
_UNDISTURBED_REACH = 4.0  # times the run's size: any further, the run without events is cut off


def species_title(scenario: Scenario, index: int) -> str:
    """A species' label and symbol, such as "Prey N"."""
    species = scenario.model.species[index]
    return f"{species.title} {pretty(species.name)}" if species.label else species.title


def species_titles(scenario: Scenario) -> dict[str, str]:
    """Each species' title, by its name."""
    return {name: species_title(scenario, i) for i, name in enumerate(scenario.system.species)}


class Limits:
    """Makes the species' axes, from the preview at first. They widen if the run leaves them."""

    def __init__(
        self, scenario: Scenario, preview: Preview, others: Iterable[Sequence[float]] = ()
    ) -> None:
        self.scenario = scenario
        self.log = scenario.view.log and not scenario.model.signed
        size = scenario.system.size
        self._extent = Extent(size)
        for rows in (self._tame(preview), *others):
            self._extent.include(rows)
        if preview.drawn:
            self._extent.include(self._tame(preview.drawn))
        if preview.undisturbed:
            reach = _UNDISTURBED_REACH * max(map(abs, (*self._extent.low, *self._extent.high)))
            if max(map(abs, corners := preview.undisturbed.extent.corners)) <= reach:
                self._extent.include(corners)
        self._bounds: list[tuple[float, float]] = []
        self._own: dict[int, Axis] = {}  # each species' axis, without landmarks

    def _tame(self, preview: Preview) -> Sequence[float]:
        """Rows that span the preview, without a runaway end."""
        rows, width = preview.rows, self.scenario.system.size + 1
        start = max(map(abs, self.scenario.problem.start)) or 1.0
        peak = max(map(abs, (*preview.extent.low, *preview.extent.high)))
        ends_high = preview.events.stop or max(map(abs, rows[1 - width :])) == peak
        if not self.log and peak >= _RUNAWAY * start and ends_high:
            for first in range(0, len(rows), width):
                if max(map(abs, rows[first + 1 : first + width])) > _RUNAWAY_VIEW * start:
                    return rows[:first]
        return preview.extent.corners

    def follow(self, run: Extent) -> bool:
        """Widen the limits if a run has come close to them; true if they moved."""
        if not self._bounds:
            axes = map(self.of_species, range(len(run.low)))
            self._bounds = [(axis.low, axis.at(1 - HEADROOM / 5)) for axis in axes]
        lows = run.least_positive if self.log else run.low
        for (least, most), low, high in zip(self._bounds, lows, run.high, strict=True):
            if high > most or (low < least and not (self.log and least <= SMALLEST_LOG)):
                self._extent.include(run.corners)
                self._bounds, self._own = [], {}
                return True
        return False

    def _axis(
        self, indices: Sequence[int], title: str, colour: str, extra: Sequence[float] = ()
    ) -> Axis:
        extent = self._extent
        high = max([extent.high[i] for i in indices] + [*extra])
        if self.log:
            lows = [extent.least_positive[i] for i in indices] + [x or math.inf for x in extra]
        else:
            # A box of three species is too small to spend on empty space down to zero.
            floor = [] if len(indices) == 1 and len(self.scenario.view.axes) == 3 else [0.0]
            lows = [extent.low[i] for i in indices] + [*floor, *extra]
        return fitted(title, min(lows), high, log=self.log, colour=colour)

    def of_species(self, index: int, landmarks: Sequence[float] = ()) -> Axis:
        """The axis for one species, wide enough for the landmarks too."""
        if index not in self._own:
            title = species_title(self.scenario, index)
            self._own[index] = self._axis([index], title, species_colour(index))
        own = self._own[index]
        return self._axis([index], own.title, own.colour, landmarks) if landmarks else own

    def of_all(self, title: str, landmarks: Sequence[float] = ()) -> Axis:
        """One axis for every species, wide enough for the landmarks too."""
        return self._axis(range(self.scenario.system.size), title, "ink", landmarks)
