"""A bifurcation diagram."""

import itertools
import math

from lv.analysis.messages.outcome import state_text
from lv.charts.builders.axes import holding_most, vary_title
from lv.charts.scales import Axis
from lv.charts.scene import (
    Chart,
    Curve,
    Dots,
    Mark,
    Point,
    Text,
    flatten,
    species_colour,
)
from lv.equations.names import pretty
from lv.equations.numbers import short
from lv.experiments.results import Diagram
from lv.i18n import N_, _

BIFURCATION_NAMES = {
    "hopf": N_("Hopf"),
    "transcritical": N_("Transcritical"),
    "fold": N_("Fold"),
    "pitchfork": N_("Pitchfork"),
}
_STABILITY = {
    "stable": (N_("Stable"), (), 2.4),
    "unstable": (N_("Unstable"), (3, 3), 1.4),
    "neutral": (N_("Neutral"), (0.2, 2.2), 2.2),
}
_MAX_LABELS = 6
_BREAK = (math.nan, math.nan)


def diagram_chart(diagram: Diagram, species: int) -> Chart:
    """One species along the parameter."""
    scenario, vary = diagram.scenario, diagram.vary
    lines: dict[str, list[Point]] = {stability: [] for stability in _STABILITY}
    for branch in diagram.branches:
        pairs = itertools.pairwise(branch)
        # A bifurcation point is neutral itself, so a piece takes after its other end.
        for stability, run in itertools.groupby(
            pairs, lambda p: p[p[0].stability == "neutral"].stability
        ):
            pieces = list(run)
            lines[stability] += [
                (p.value, p.state[species]) for p in (pieces[0][0], *(b for _a, b in pieces))
            ]
            lines[stability].append(_BREAK)
    turns = [(found.value, x) for found in diagram.extremes for x in found.turns[species]]
    marks: list[Mark] = (
        [Dots(turns, species_colour(species), size=0.7, label=_("Peaks and troughs"))]
        if turns
        else []
    )
    for stability, (label, dash, width) in reversed(_STABILITY.items()):
        if lines[stability]:
            marks.append(
                Curve(flatten(lines[stability]), "ink", width=width, dash=dash, label=_(label))
            )
    for point in diagram.bifurcations:
        at = point.value, point.state[species]
        marks.append(Dots([at], "orbit", "ring", 4.5))
        if len(diagram.bifurcations) <= _MAX_LABELS:
            marks.append(Text(at, _(BIFURCATION_NAMES[point.kind]), "orbit"))
    groups = [[p.state[species] for p in branch] for branch in diagram.branches] + [
        [x for _v, x in turns]
    ]
    across = Axis(vary_title(scenario, vary.name), vary.low, vary.high)
    return Chart((across, holding_most(scenario, species, groups)), marks)


def diagram_lines(diagram: Diagram) -> list[str]:
    """A line for each bifurcation."""
    text = _("{kind} at {name} = {value}, where {state}")
    return [
        text.format(
            kind=_(BIFURCATION_NAMES[point.kind]),
            name=pretty(diagram.vary.name),
            value=short(point.value, 5),
            state=state_text(diagram.scenario, point.state),
        )
        for point in diagram.bifurcations
    ]
