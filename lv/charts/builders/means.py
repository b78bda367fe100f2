"""A line at each species' mean, on the time series."""

from collections.abc import Sequence

from lv.analysis.outcome.results import Cycle
from lv.charts.scales import Axis
from lv.charts.scene import Mark, rule, species_colour
from lv.equations.names import pretty
from lv.equations.numbers import short
from lv.i18n import _
from lv.state.scenario import Scenario


class Means:
    """The means over one lap of the run's cycle; or, without one, over all of some rows."""

    def __init__(self, scenario: Scenario, rows: Sequence[float], cycle: Cycle | None) -> None:
        names, self._lines = scenario.system.species, list[tuple[float, str]]()
        times = rows[:: len(names) + 1]
        for i, name in enumerate(names if scenario.view.means and times[-1] else ()):
            if cycle:
                mean, text = cycle.means[i], _("Mean {name} over a cycle: {value}")
            else:
                values, text = rows[i + 1 :: len(names) + 1], _("Mean {name} to t = {t}: {value}")
                mean = scenario.system.mean(times, values)
            fields = {"name": pretty(name), "t": short(times[-1], 3), "value": short(mean, 3)}
            self._lines.append((mean, text.format(**fields)))

    def marks(self, times: Axis) -> list[Mark]:
        """The lines, across an axis. Their values are in the legend."""
        return [
            rule((times.low, y), (times.high, y), species_colour(i), 1.2, label)._replace(
                dash=(9, 4), lane=i
            )
            for i, (y, label) in enumerate(self._lines)
        ]
