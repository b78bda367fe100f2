"""Small charts for the analysis and the comparison of methods."""

import math
from collections.abc import Sequence
from typing import Any

from lv.analysis.comparison import Comparison
from lv.analysis.conserved import Conserved
from lv.analysis.ecology import catch
from lv.charts.builders.limits import species_title
from lv.charts.scales import Axis, fitted
from lv.charts.scene import SPECIES_DASHES, Chart, Curve, Dots, Mark, Point, flatten, species_colour
from lv.equations.numbers import short
from lv.i18n import _
from lv.solvers.factory import METHODS
from lv.state.scenario import Scenario

_POINTS = 100
_DRIFT_POINTS = 400
_ROUNDING = 1e-16


def _style(method: str) -> dict[str, Any]:
    if method == "accurate":
        return {"colour": "ink", "width": 1.2, "label": _(METHODS[method])}
    i = list(METHODS).index(method)
    return {
        "colour": species_colour(i + 2),
        "dash": SPECIES_DASHES[(i + 1) % 4],
        "label": _(METHODS[method]),
    }


def _holding(title: str, values: Sequence[float], *, log: bool = False) -> Axis:
    finite = [value for value in values if math.isfinite(value)] or [1.0]
    return fitted(title, min(finite) if log else min(0.0, *finite), max(finite), log=log)


def response_chart(scenario: Scenario, prey: int, predator: int, densest: float) -> Chart:
    """What one predator takes, against the number of prey."""
    densities = [densest * k / _POINTS for k in range(_POINTS + 1)]
    catches = [catch(scenario.problem, prey, predator, density) for density in densities]
    across = Axis(species_title(scenario, prey), 0, densest, colour=species_colour(prey))
    curve = Curve(
        flatten(zip(densities, catches, strict=True)),
        species_colour(predator),
        spoken=_("Catch rate"),
    )
    return Chart((across, _holding(_("Catch rate"), catches)), [curve])


def methods_chart(scenario: Scenario, comparison: Comparison) -> Chart:
    """The first species under every method."""
    marks: list[Mark] = [
        Curve(flatten(row[:2] for row in rows), **_style(m)) for m, rows in comparison.runs.items()
    ]
    truth = [row[1] for row in comparison.runs["accurate"]]
    # A method that runs away leaves the chart, instead of flattening the others.
    reach = 2.5 * max(map(abs, truth))
    values = [min(max(row[1], -reach), reach) for rows in comparison.runs.values() for row in rows]
    last = max(rows[-1][0] for rows in comparison.runs.values())
    return Chart(
        (Axis(_("Time t"), 0, last or 1), _holding(species_title(scenario, 0), values)), marks
    )


def drift_chart(comparison: Comparison, conserved: Conserved) -> Chart | None:
    """How far V has strayed under every method; None where V is undefined."""
    initial = conserved.at(conserved.problem.start)
    if initial is None:
        return None
    curves: dict[str, list[Point]] = {}
    for method, rows in comparison.runs.items():
        worst, curves[method] = _ROUNDING, []
        for row in rows[1 :: 1 + len(rows) // _DRIFT_POINTS]:
            if (value := conserved.at(row[1:3])) is not None:
                worst = max(worst, abs(value - initial))
                curves[method].append((row[0], worst))
    times, drifts = ([p[k] for points in curves.values() for p in points] for k in (0, 1))
    axes = (
        Axis(_("Time t"), 0, max(times, default=1)),
        _holding(_("Largest drift of V"), drifts, log=True),
    )
    return Chart(axes, [Curve(flatten(points), **_style(m)) for m, points in curves.items()])


def error_chart(comparison: Comparison) -> Chart | None:
    """The error against the step; on these axes a method's order is its slope."""
    marks: list[Mark] = []
    for method, errors in comparison.errors.items():
        style = _style(method)
        marks += [
            Curve(flatten(errors.items()), **style),
            Dots(list(errors.items()), style["colour"], size=2.5),
        ]
    steps, sizes = (
        [p[k] for errors in comparison.errors.values() for p in errors.items()] for k in (0, 1)
    )
    title = _("Error at t = {t}", t=short(comparison.error_time))
    axes = _holding(_("Time step dt"), steps, log=True), _holding(title, sizes, log=True)
    return Chart(axes, marks) if steps else None
