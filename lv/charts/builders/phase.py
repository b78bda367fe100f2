"""The phase plane; for three species a box that turns, and for one a graph of its rate."""

import math
from array import array
from collections.abc import Iterable, Sequence
from typing import Any

from lv.analysis.equilibria.search import Equilibria
from lv.charts.builders.layers import equilibrium_marks, planar_layers
from lv.charts.builders.limits import Limits
from lv.charts.builders.series import PREVIEW_ALPHA
from lv.charts.scales import Axis, fitted
from lv.charts.scene import Chart, Curve, Dots, Mark, Point, flatten, rule
from lv.equations.names import pretty
from lv.equations.tree import MATH_ERRORS
from lv.i18n import _
from lv.state.preview import Preview
from lv.state.scenario import Scenario

# An equilibrium further out than this, as a share of the run's own range, is left off the chart.
_REACH = 4.0
_GRAPH_POINTS = 200  # along the graph of the rate: smoothness against a slider's delay
_MAX_LINE_POINTS = 2_000  # of a one-species run, since each takes an evaluation of the rate


def _within_reach(axis: Axis, value: float) -> bool:
    return not value or abs(axis.share(value)) < _REACH


class Plane:
    """Builds the phase plane of a scenario's shown species. A row is t and then the state."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        species = scenario.system.species
        self.indices = tuple(map(species.index, scenario.view.axes or species[:2]))

    def point(self, row: Sequence[float]) -> Point:
        """A row's coordinates on this chart."""
        return tuple(row[i + 1] for i in self.indices)

    def orbit(
        self, rows: "array[float]", colour: str = "orbit", first: int = 0, **style: Any
    ) -> Curve:
        """The curve through a run's rows, from row `first` on."""
        columns = tuple(i + 1 for i in self.indices)
        return Curve(rows, colour, self.scenario.system.size + 1, columns, first, **style)

    def fitted_axes(
        self, limits: Limits, found: Equilibria, extra: Sequence[Point] = ()
    ) -> tuple[Axis, ...]:
        """Axes that hold the run, the equilibria that matter to it, and any extra points."""
        own = [limits.of_species(i) for i in self.indices]
        everything = "nullclines" in self.scenario.view.layers and len(own) < 3
        states = [e.state for e in found.points if all(e.state) or e.stable or everything]
        points = [tuple(state[i] for i in self.indices) for state in states]
        held = [*(p for p in points if all(map(_within_reach, own, p))), *extra]
        return tuple(limits.of_species(i, [p[k] for p in held]) for k, i in enumerate(self.indices))

    def zoomed(self, axes: tuple[Axis, ...]) -> tuple[Axis, ...]:
        """The axes as the user has zoomed them."""
        zoom = self.scenario.view.zoom
        if len(axes) != 2 or not zoom:
            return axes
        wanted = [a._replace(low=zoom[2 * k], high=zoom[2 * k + 1]) for k, a in enumerate(axes)]
        return tuple(wanted) if all(axis.resolvable for axis in wanted) else axes

    def _background(self, axes: tuple[Axis, ...], found: Equilibria) -> list[Mark]:
        return planar_layers(self.scenario, self.indices, axes, found)

    def chart(
        self,
        axes: tuple[Axis, ...],
        preview: Preview,
        found: Equilibria,
        others: Sequence[Mark] = (),
    ) -> Chart:
        """The chart of all that stays still during play: layers, preview, equilibria and start."""
        view = self.scenario.view
        marks = [*self._background(axes, found), *others]
        if view.preview:
            ahead = self.orbit(preview.rows, alpha=PREVIEW_ALPHA, width=1.5, trail=True)
            marks.append(ahead._replace(spoken=_("Preview")))
        if "equilibria" in view.layers:
            points = ((self.point((0.0, *e.state)), e.kind) for e in found.points)
            marks += equilibrium_marks(points, axes)
        start = self.point((0.0, *self.scenario.problem.start))
        marks.append(Dots([start], "orbit", "ring", 7, _("Start")))
        return Chart(axes, marks, (view.turn[0], view.turn[1]))

    def present(self, row: Sequence[float], colour: str) -> Mark:
        """The dot at the present state."""
        return Dots([self.point(row)], colour, size=4.5)


class Line(Plane):
    """Builds the chart of a lone species' rate against its own value."""

    def _points(self, rows: Iterable[Sequence[float]]) -> list[Point]:
        field, values = self.scenario.system.field, self.scenario.problem.values
        points: list[Point] = []
        for time, x in rows:
            try:
                rate = field(time, (x,), values)[0]
            except MATH_ERRORS:
                rate = math.nan
            points.append((x, rate if abs(rate) < 1e110 else math.nan))
        return points

    def point(self, row: Sequence[float]) -> Point:
        return self._points([row])[0]

    def orbit(
        self, rows: "array[float]", colour: str = "orbit", first: int = 0, **style: Any
    ) -> Curve:
        stride = 2 * (1 + (len(rows) // 2 - first) // _MAX_LINE_POINTS)
        kept = zip(rows[2 * first :: stride], rows[2 * first + 1 :: stride], strict=True)
        return Curve(flatten(self._points([*kept, rows[-2:]])), colour, **style)

    def _graph(self, axis: Axis, time: float = 0.0) -> list[Point]:
        return self._points((time, axis.at(k / _GRAPH_POINTS)) for k in range(_GRAPH_POINTS + 1))

    def fitted_axes(
        self, limits: Limits, found: Equilibria, extra: Sequence[Point] = ()
    ) -> tuple[Axis, ...]:
        (across,) = super().fitted_axes(limits, found, extra)
        horizon, moments = self.scenario.view.horizon, 1 if self.scenario.system.autonomous else 20
        graphs = (self._graph(across, horizon * k / 19) for k in range(moments))
        rates = [0.0, *(y for graph in graphs for _x, y in graph if not math.isnan(y))]
        title = f"d{pretty(self.scenario.system.species[0])}/dt"
        return across, fitted(title, min(rates), max(rates))

    def _background(self, axes: tuple[Axis, ...], found: Equilibria) -> list[Mark]:
        marks: list[Mark] = [rule((axes[0].low, 0), (axes[0].high, 0), "muted")]
        if self.scenario.system.autonomous:
            marks.append(Curve(flatten(self._graph(axes[0])), "s0", width=1.3, label=_("Rate")))
        return marks


def plane_for(scenario: Scenario) -> Plane:
    """The kind of phase chart that suits a scenario."""
    return Line(scenario) if scenario.system.size == 1 else Plane(scenario)
