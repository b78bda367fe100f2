"""Any chart in words and as tables, for those who cannot see it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lv.charts.scene import Cells, Chart, Curve, Dots, Mark, Point
from lv.equations.numbers import short
from lv.i18n import _

_ROWS = 24
_GRID = 9


class Listing(NamedTuple):
    """One mark as a sentence and a table."""

    sentence: str
    headings: list[str]
    rows: list[list[str]]


def summary(chart: Chart) -> str:
    """The axes, and what is drawn."""
    text = _("{title} from {low} to {high}")
    axes = (
        text.format(title=a.title, low=short(a.low + a.offset), high=short(a.high + a.offset))
        for a in chart.axes
    )
    labels = ", ".join(mark.label for mark in chart.legend())
    return _("Axes: {axes}.", axes="; ".join(axes)) + (
        " " + _("Shows: {labels}.", labels=labels) if labels else ""
    )


def _evenly(items: Sequence[Point], count: int) -> Sequence[Point]:
    last = len(items) - 1
    return items if last < count else [items[last * k // (count - 1)] for k in range(count)]


def _points(mark: Mark, chart: Chart) -> Sequence[Point]:
    if isinstance(mark, Dots):
        return mark.points
    if isinstance(mark, Curve):
        return [
            p
            for p in zip(*map(mark.column, range(len(chart.axes))), strict=True)
            if not math.isnan(sum(p))
        ]
    return []


def _grid(cells: Cells, chart: Chart) -> Listing:
    labels = {mark.colour: mark.label for mark in chart.marks if isinstance(mark, Dots)}
    across, up = chart.axes
    height = len(cells.codes) // cells.columns
    columns, lines = (
        sorted({(n - 1) * k // (_GRID - 1) for k in range(_GRID)}) for n in (cells.columns, height)
    )
    headings = [
        f"{up.title} / {across.title}",
        *(short(across.at((c + 0.5) / cells.columns), 3) for c in columns),
    ]
    rows = [
        [
            short(up.at((r + 0.5) / height), 3),
            *(labels[cells.colours[cells.codes[r * cells.columns + c]]] for c in columns),
        ]
        for r in lines
    ]
    return Listing(_("A sample of the map's cells."), headings, rows)


def listings(chart: Chart) -> list[Listing]:
    """Each labelled curve or set of points."""
    found = [_grid(mark, chart) for mark in chart.marks if isinstance(mark, Cells)]
    for mark in chart.marks:
        label = mark.label or (mark.spoken if isinstance(mark, Curve) else "")
        if label and (points := _points(mark, chart)):
            text = _("{title} from {low} to {high}")
            spans = (
                text.format(
                    title=a.title,
                    low=short(min(column) + a.offset),
                    high=short(max(column) + a.offset),
                )
                for a, column in zip(chart.axes, zip(*points, strict=True), strict=True)
            )
            rows = [
                [
                    short(x + a.offset, 6 if a.offset else 4)
                    for x, a in zip(p, chart.axes, strict=True)
                ]
                for p in _evenly(points, _ROWS)
            ]
            sentence = f"{label}: {'; '.join(spans) if len(points) > 1 else ', '.join(rows[0])}."
            found.append(Listing(sentence, [a.title for a in chart.axes], rows))
    return found
