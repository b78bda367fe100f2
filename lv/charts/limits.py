"""Ranges for each species that hold the run and stay still while it plays."""

import math
from collections.abc import Iterable, Sequence

from lv.charts.scales import HEADROOM, Axis, fitted
from lv.charts.scene import species_colour
from lv.engine.names import pretty
from lv.state.history import Extent
from lv.state.preview import Preview
from lv.state.scenario import Scenario

# A preview that ends this many times above its start is running away, and would flatten the rest.
_RUNAWAY = 1e4
_RUNAWAY_VIEW = 10.0


def species_title(scenario: Scenario, index: int) -> str:
    """Such as "Prey N"."""
    species = scenario.model.species[index]
    return f"{species.title} {pretty(species.name)}" if species.label else species.title


class Limits:
    """Starts from the preview, and widens only when the run leaves the headroom."""

    def __init__(
        self, scenario: Scenario, preview: Preview, others: Iterable[Sequence[float]] = ()
    ) -> None:
        self.scenario = scenario
        self.log = scenario.view.log and not scenario.model.signed
        size = scenario.system.size
        self._extent = Extent(size)
        self._extent.include(self._tame(preview))
        for rows in others:
            self._extent.include(rows)

    def _tame(self, preview: Preview) -> Sequence[float]:
        """The preview's rows, without a runaway end."""
        rows, width = preview.rows, self.scenario.system.size + 1
        start = max(map(abs, self.scenario.problem.start)) or 1.0
        peak = max(map(abs, (*preview.extent.low, *preview.extent.high)))
        ends_high = preview.events.stop or max(map(abs, rows[1 - width :])) == peak
        if self.log or peak < _RUNAWAY * start or not ends_high:
            return rows
        for first in range(0, len(rows), width):
            if max(map(abs, rows[first + 1 : first + width])) > _RUNAWAY_VIEW * start:
                return rows[:first]
        return rows

    def follow(self, run: Extent) -> bool:
        """Take in a run; true if the limits moved."""
        own = self._extent
        for i, (low, least, high) in enumerate(
            zip(run.low, run.least_positive, run.high, strict=True)
        ):
            if low < own.low[i] or high > own.high[i] or least < own.least_positive[i]:
                axis = self._axis([i], "", "")
                if (
                    not axis.share(least if self.log else low) >= -1e-9
                    or axis.share(high) > 1 - HEADROOM / 5
                ):
                    for row in (run.low, run.high, map(min, run.least_positive, run.high)):
                        own.include([0.0, *row])
                    return True
        return False

    def _axis(
        self, indices: Sequence[int], title: str, colour: str, extra: Sequence[float] = ()
    ) -> Axis:
        extent = self._extent
        high = max([*(extent.high[i] for i in indices), *extra])
        if self.log:
            low = min(
                [*(extent.least_positive[i] for i in indices), *(x or math.inf for x in extra)]
            )
        else:
            # A box of three species is too small to spend on empty space down to zero.
            floor = [] if len(indices) == 1 and len(self.scenario.view.axes) == 3 else [0.0]
            low = min([*floor, *(extent.low[i] for i in indices), *extra])
        return fitted(title, low, high, log=self.log, colour=colour)

    def of_species(self, index: int, landmarks: Sequence[float] = ()) -> Axis:
        """The axis for one species, wide enough for the landmarks too."""
        title = species_title(self.scenario, index)
        return self._axis([index], title, species_colour(index), landmarks)

    def of_all(self, title: str) -> Axis:
        """One axis for every species."""
        return self._axis(range(self.scenario.system.size), title, "ink")
