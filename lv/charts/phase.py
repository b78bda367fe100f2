"""The phase plane."""

from array import array
from collections.abc import Sequence
from typing import Any

from lv.analysis.equilibria import KINDS, Equilibria
from lv.charts.limits import Limits
from lv.charts.scales import Axis
from lv.charts.scene import Chart, Curve, Dots, Mark, Point
from lv.charts.series import PREVIEW_ALPHA
from lv.i18n import _
from lv.state.preview import Preview
from lv.state.scenario import Scenario

# Filled marks attract; open ones do not.
_SHAPES = dict(
    zip(
        KINDS, ("disc", "diamond", "target", "cross", "ring", "open-diamond", "square"), strict=True
    )
)
# An equilibrium further out than this, as a share of the run's own range, is left off the chart.
_REACH = 4.0


class Plane:
    """The species that the phase plane shows."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        species = scenario.system.species
        self.indices = tuple(map(species.index, scenario.view.axes or species[:2]))

    def point(self, state: Sequence[float]) -> Point:
        """A state as it is plotted."""
        return tuple(state[i] for i in self.indices)

    def orbit(self, rows: "array[float]", colour: str = "orbit", **style: Any) -> list[Mark]:
        """A run, from rows of t and the state."""
        columns = tuple(i + 1 for i in self.indices)
        return [Curve(rows, colour, self.scenario.system.size + 1, columns, **style)]

    def axes(self, limits: Limits, equilibria: Equilibria) -> tuple[Axis, ...]:
        """Axes that hold the run and the equilibria that matter to it."""
        own = [limits.of_species(i) for i in self.indices]
        points = [self.point(e.state) for e in equilibria.points if all(e.state) or e.stable]
        near = [
            p
            for p in points
            if all(abs(a.share(x)) < _REACH or not x for a, x in zip(own, p, strict=True))
        ]
        return tuple(limits.of_species(i, [p[k] for p in near]) for k, i in enumerate(self.indices))

    def equilibrium_marks(self, equilibria: Equilibria, axes: tuple[Axis, ...]) -> list[Mark]:
        """A marker for each equilibrium in view, shaped by its kind."""
        marks: list[Mark] = []
        for kind, shape in _SHAPES.items():
            points = [self.point(e.state) for e in equilibria.points if e.kind == kind]
            seen = [
                p
                for p in points
                if all(-1e-9 <= a.share(x) <= 1 for a, x in zip(axes, p, strict=True))
            ]
            if seen:
                marks.append(Dots(seen, "ink", shape, label=_(kind).capitalize()))
        return marks

    def chart(self, limits: Limits, preview: Preview, equilibria: Equilibria) -> Chart:
        """All that stays still while the run plays."""
        axes = self.axes(limits, equilibria)
        marks: list[Mark] = []
        if self.scenario.view.preview:
            marks += self.orbit(preview.rows, alpha=PREVIEW_ALPHA, width=1.5, trail=True)
        marks += self.equilibrium_marks(equilibria, axes)
        marks.append(
            Dots([self.point(self.scenario.problem.start)], "orbit", "ring", 7, _("Start"))
        )
        return Chart(axes, marks)

    def present(self, state: Sequence[float]) -> Mark:
        """The dot at the present state."""
        return Dots([self.point(state)], "orbit", size=4.5)
