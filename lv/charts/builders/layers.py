"""What can be drawn behind the orbit in a phase plane."""

import math
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import Any

from lv.analysis import portrait
from lv.analysis.attractors.flow import restricted
from lv.analysis.conserved import find_conserved
from lv.analysis.contours import Line
from lv.analysis.equilibria.search import KINDS, Equilibria, linearise
from lv.charts.scales import Axis
from lv.charts.scene import (
    SPECIES_DASHES,
    Arrows,
    Curve,
    Dots,
    Mark,
    Point,
    Text,
    flatten,
    species_colour,
)
from lv.equations.names import pretty
from lv.equations.tree import MATH_ERRORS
from lv.i18n import _
from lv.solvers.problem import Problem
from lv.state.scenario import Scenario

# Filled marks attract; open ones do not.
_SHAPES = dict(
    zip(
        KINDS, ("disc", "diamond", "target", "cross", "ring", "open-diamond", "square"), strict=True
    )
)
_SAMPLES = 80
_ARROWS = 15
_MAX_SADDLES = 6


def in_view(axes: Sequence[Axis], point: Point) -> bool:
    """Whether a point is inside the axes."""
    return all(axis.low <= x <= axis.high for axis, x in zip(axes, point, strict=True))


def equilibrium_marks(points: Iterable[tuple[Point, str]], axes: Sequence[Axis]) -> list[Mark]:
    """A marker for each point in view, shaped by its kind."""
    seen = [(point, kind) for point, kind in points if in_view(axes, point)]
    groups = ((kind, [point for point, own in seen if own == kind]) for kind in KINDS)
    return [Dots(at, "ink", _SHAPES[kind], label=_(kind).capitalize()) for kind, at in groups if at]


def planar_problem(scenario: Scenario, indices: Sequence[int]) -> Problem | None:
    """The shown species' own problem, if their place in the plane alone fixes their direction."""
    problem = restricted(scenario.problem, indices) if len(indices) == 2 else None
    return problem if problem and problem.system.autonomous else None


def _curve(lines: Iterable[Line], colour: str, **style: Any) -> list[Mark]:
    data = flatten(point for line in lines for point in (*line, (math.nan, math.nan)))
    return [Curve(data, colour, **style)] if data else []


def _samples(axis: Axis, problem: Problem, count: int) -> list[float]:
    """Even steps across the feasible part of an axis, just inside its ends."""
    first = 0.0 if problem.system.signed or axis.log else min(max(0.0, axis.share(0.0)), 0.999)
    start, end = axis.scaled(axis.at(first)), axis.scaled(axis.high)
    step = (end - start) / count
    samples = [start + (k + 0.01) * step for k in range(count + 1)]
    return [10**x for x in samples] if axis.log else samples


def _field(problem: Problem, axes: Sequence[Axis]) -> Mark:
    vectors = []
    xs, ys = (_samples(axis, problem, 2 * _ARROWS)[1::2] for axis in axes)
    for point in ((x, y) for x in xs for y in ys):
        try:
            vectors.append((*point, *problem.system.field(0.0, point, problem.values)))
        except MATH_ERRORS:
            continue
    return Arrows(vectors)


def _nullclines(problem: Problem, indices: Sequence[int], axes: Sequence[Axis]) -> Iterator[Mark]:
    xs, ys = (_samples(axis, problem, _SAMPLES) for axis in axes)
    for k, index in enumerate(indices):
        lines = portrait.nullcline(problem, k, xs, ys)
        colour, label = species_colour(index), f"d{pretty(problem.system.species[k])}/dt = 0"
        seen = [
            (x, y)
            for line in lines
            for x, y in line
            if xs[0] <= x <= xs[-2] and ys[0] <= y <= ys[-2]
        ]
        if problem.system.per_capita[k] and not axes[k].log:
            lines.append([(0.0, ys[0]), (0.0, ys[-1])] if k == 0 else [(xs[0], 0.0), (xs[-1], 0.0)])
        yield from _curve(lines, colour, width=1.6, dash=SPECIES_DASHES[index], label=label)
        if seen:
            # The two labels go to different ends, so that they seldom meet.
            seen.sort(key=itemgetter(k, 1 - k))
            yield Text(seen[len(seen) * 9 // 10], label, colour)


def _separatrices(problem: Problem, points: Iterable[Point], axes: Sequence[Axis]) -> list[Mark]:
    saddles = [e for e in (linearise(problem, p) for p in points) if e.kind == "saddle"][
        :_MAX_SADDLES
    ]
    xs, ys = ((axis.low, axis.high) for axis in axes)
    marks = []
    for incoming, label, dash in (
        (True, _("Into a saddle"), ()),
        (False, _("Out of a saddle"), (2, 3)),
    ):
        lines = (
            line
            for s in saddles
            for line in portrait.separatrices(problem, s, xs, ys, incoming=incoming)
        )
        marks += _curve(lines, "ink", width=1.3, dash=dash, label=label)
    return marks


def planar_layers(
    scenario: Scenario, indices: Sequence[int], axes: Sequence[Axis], found: Equilibria
) -> list[Mark]:
    """The layers that are switched on, back to front."""
    layers = scenario.view.layers
    problem = planar_problem(scenario, indices)
    if not problem:
        return []
    marks: list[Mark] = []
    if "levels" in layers and (conserved := find_conserved(problem)):
        lines = portrait.level_curves(conserved, *(_samples(a, problem, _SAMPLES) for a in axes))
        marks += _curve(lines, "s2", width=1, alpha=0.6, label=_("Constant V"))
    if "field" in layers:
        marks.append(_field(problem, axes))
    if "separatrices" in layers:
        marks += _separatrices(
            problem, (tuple(e.state[i] for i in indices) for e in found.points), axes
        )
    if "nullclines" in layers:
        marks += _nullclines(problem, indices, axes)
    return marks
