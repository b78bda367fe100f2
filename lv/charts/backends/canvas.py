"""Turn a chart into a draw list: plain operations in pixels, for the painter or for SVG."""

import itertools
import math
from array import array
from collections.abc import Iterable, Sequence
from typing import Any

from lv.charts.frame import CHARACTER_WIDTH, SWATCH, Frame
from lv.charts.scene import Arrows, Cells, Curve, Dots, Mark, Text

Op = dict[str, Any]
_BASE_EM = 13.0
_ARROW_LENGTH, _ARROW_HEAD = 7.0, 4.0

# Markers as polylines in a unit circle.
_CIRCLE = [round(f(math.tau * k / 20), 3) for k in range(21) for f in (math.cos, math.sin)]
_DIAMOND = [0, -1.25, 1.25, 0, 0, 1.25, -1.25, 0, 0, -1.25]
_SQUARE = [-0.9, -0.9, 0.9, -0.9, 0.9, 0.9, -0.9, 0.9, -0.9, -0.9]
OUTLINES: dict[str, Sequence[Sequence[float]]] = {
    **dict.fromkeys(("disc", "ring"), (_CIRCLE,)),
    **dict.fromkeys(("diamond", "open-diamond"), (_DIAMOND,)),
    **dict.fromkeys(("block", "square"), (_SQUARE,)),
    "cross": ([-1, -1, 1, 1], [-1, 1, 1, -1]),
    "target": (_CIRCLE, [-1, 0, 1, 0], [0, -1, 0, 1]),
}
_SOLID = {"disc", "diamond", "block"}


class DrawList:
    """Operations that are plain JSON, and the arrays that curves refer to by number."""

    def __init__(self, frame: Frame, buffers: "list[array[float]] | None" = None) -> None:
        self.frame = frame
        self.ops: list[Op] = []
        self.buffers = [] if buffers is None else buffers
        self._labels: list[tuple[float, float, float]] = []  # left, right and height of each
        self._zoom = frame.size.em / _BASE_EM

    def _lines(
        self, lines: list[list[float]], colour: str, width: float = 1.0, **style: Any
    ) -> None:
        self.ops.append({"op": "lines", "lines": lines, "colour": colour, "width": width, **style})

    def _texts(
        self, items: list[tuple[float, float, str]], colour: str, align: str, **style: Any
    ) -> None:
        self.ops.append({"op": "texts", "items": items, "colour": colour, "align": align, **style})

    def axes(self, *, scrolling: bool = False) -> "DrawList":
        """Add the grid, ticks, titles and legend; if `scrolling`, without the first axis' ticks."""
        if len(self.frame.axes) == 3:
            self._cube()
        else:
            if not scrolling:
                self.ticks_across()
            self._rest_of_flat_axes()
        for mark, x, y in self.frame.legend:
            self._legend_entry(mark, x, y)
        return self

    def ticks_across(self) -> "DrawList":
        """Add the first axis' ticks and grid lines."""
        f, em = self.frame, self.frame.size.em
        across, (factor, _unused, offset) = f.axes[0], f.x
        room = 2 * (f.size.width - f.right) / (CHARACTER_WIDTH * em)
        grid, labels = [], []
        for value, text in across.ticks(int(f.width / (4.6 * em))):
            x = offset + factor * across.scaled(value)
            if x > f.left + 1:
                grid.append([x, f.top, x, f.bottom - 1])
            if len(text) <= room or x < f.right - em:
                labels.append((x, f.bottom + em, text))
        self._lines(grid, "grid", crisp=True)
        self._texts(labels, "muted", "center")
        return self

    def _rest_of_flat_axes(self) -> None:
        f, em = self.frame, self.frame.size.em
        (across, up), (_unused, factor, offset) = f.axes, f.y
        ys = [
            (offset + factor * up.scaled(v), text)
            for v, text in up.ticks(int(f.height / (2.6 * em)))
        ]
        self._lines([[f.left, y, f.right, y] for y, _text in ys], "grid", crisp=True)
        self._lines([[f.left, f.top, f.left, f.bottom, f.right, f.bottom]], "muted", crisp=True)
        self._texts([(f.left - 0.45 * em, y, text) for y, text in ys], "muted", "right")
        title = (f.left + f.width / 2, f.bottom + 2.4 * em, across.title)
        self._texts([title], across.colour, "center", bold=True)
        title = (0.8 * em, f.top + f.height / 2, up.title)
        self._texts([title], up.colour, "center", bold=True, upright=True)

    def _cube(self) -> None:
        f = self.frame
        corners = list(itertools.product(*((axis.low, axis.high) for axis in f.axes)))
        pairs = itertools.combinations(corners, 2)
        edges = [(a, b) for a, b in pairs if sum(u != v for u, v in zip(a, b, strict=True)) == 1]
        self._lines([[*f.pixel(a), *f.pixel(b)] for a, b in edges], "grid")
        middle = f.pixel([axis.at(0.5) for axis in f.axes])
        for i, axis in enumerate(f.axes):
            # Label the edge nearest the bottom, or for the upright axis the left.
            along = [(a, b) for a, b in edges if a[i] != b[i]]
            a, b = max(along, key=lambda e: -f.pixel(e[0])[0] if i == 2 else f.pixel(e[0])[1])
            self._lines([[*f.pixel(a), *f.pixel(b)]], axis.colour, 1.5)
            x, y = f.pixel((*a[:i], axis.at(0.5), *a[i + 1 :]))
            scale = f.size.em / (math.hypot(x - middle[0], y - middle[1]) or 1)
            dx, dy = (x - middle[0]) * scale, (y - middle[1]) * scale
            ticks = [(f.pixel((*a[:i], v, *a[i + 1 :])), text) for v, text in axis.ticks(3)]
            self._texts([(u + 1.3 * dx, v + dy, text) for (u, v), text in ticks], "muted", "center")
            title = (x + 3.4 * dx, y + 2.6 * dy, axis.title)
            self._texts([title], axis.colour, "center", bold=True, upright=i == 2)

    def _legend_entry(self, mark: Mark, x: float, y: float) -> None:
        swatch = SWATCH * self.frame.size.em
        if isinstance(mark, Dots):
            self._markers(mark, [(x + swatch - 7 * self._zoom, y)], min(mark.size, 5))
        elif isinstance(mark, Curve):
            style = self._style(mark)
            if mark.filled:
                style["width"] = 9 * self._zoom
            self._lines([[x + 2, y, x + swatch - 2, y]], **style)
        self._texts([(x + swatch + 0.35 * self.frame.size.em, y, mark.label)], "ink", "left")

    def _style(self, curve: Curve) -> Op:
        width = curve.width * self._zoom
        dash = [length * width for length in curve.dash]
        return {"colour": curve.colour, "width": width, "dash": dash, "alpha": curve.alpha}

    def marks(self, marks: Iterable[Mark]) -> "DrawList":
        """Add marks, the first at the back."""
        for mark in marks:
            if isinstance(mark, Curve):
                self._curve(mark)
            elif isinstance(mark, Dots):
                pixels = map(self.frame.pixel, mark.points)
                self._markers(mark, [p for p in pixels if self.frame.holds(*p)], mark.size)
            elif isinstance(mark, Arrows):
                self._lines(
                    [line for v in mark.vectors for line in self._arrow(*v)], mark.colour, alpha=0.6
                )
            elif isinstance(mark, Text):
                self._label(mark)
            else:
                self._cells(mark)
        return self

    def _curve(self, curve: Curve) -> None:
        if not self.buffers or self.buffers[-1] is not curve.data:
            self.buffers.append(curve.data)
        self.ops.append(
            {
                "op": "curve",
                "buffer": len(self.buffers) - 1,
                "stride": curve.stride,
                "columns": curve.columns,
                "first": curve.first,
                "filled": curve.filled,
                "trail": curve.trail,
                "origin": curve.origin,
                **self._style(curve),
            }
        )

    def _markers(self, dots: Dots, pixels: list[tuple[float, float]], size: float) -> None:
        self.ops.append(
            {
                "op": "markers",
                "at": pixels,
                "shape": dots.shape,
                "size": size * self._zoom,
                "colour": dots.colour,
                "fill": dots.colour if dots.shape in _SOLID else "paper",
                "width": min(1.8, size / 2) * self._zoom,
            }
        )

    def _arrow(self, x: float, y: float, dx: float, dy: float) -> list[list[float]]:
        f = self.frame
        u = f.x[0] * (dx / x if f.axes[0].log else dx)
        v = f.y[1] * (dy / y if f.axes[1].log else dy)
        length = math.hypot(u, v) / self._zoom
        if not 0 < length < math.inf:
            return []
        u, v = u / length, v / length
        px, py = f.pixel((x, y))
        tip_x, tip_y = px + _ARROW_LENGTH * u, py + _ARROW_LENGTH * v
        back_x, back_y = tip_x - _ARROW_HEAD * u, tip_y - _ARROW_HEAD * v
        side_x, side_y = 0.55 * _ARROW_HEAD * v, -0.55 * _ARROW_HEAD * u
        return [
            [2 * px - tip_x, 2 * py - tip_y, tip_x, tip_y],
            [back_x + side_x, back_y + side_y, tip_x, tip_y, back_x - side_x, back_y - side_y],
        ]

    def _label(self, text: Text) -> None:
        f, em = self.frame, self.frame.size.em
        x, y = f.pixel(text.point)
        if f.holds(x, y):
            width = CHARACTER_WIDTH * em * len(text.text)
            x = max(f.left + 4, x + 0.6 * em if x + width + em < f.right else x - 0.6 * em - width)
            y = y - 0.9 * em if y > f.top + 1.5 * em else y + 0.9 * em
            step = 1.3 * em if y > f.top + f.height / 2 else -1.3 * em
            while any(
                x < b and a < x + width and abs(y - v) < 1.2 * em for a, b, v in self._labels
            ):
                y -= step
            self._labels.append((x, x + width, y))
            self._texts([(x, y, text.text)], text.colour, "left", halo=True, bold=True)

    def _cells(self, cells: Cells) -> None:
        grid = {
            "codes": list(cells.codes),
            "columns": cells.columns,
            "colours": list(cells.colours),
        }
        self.ops.append({"op": "cells", **grid})


def frame_spec(frame: Frame) -> Op:
    """What the painter needs to map curves to pixels."""
    return {
        "box": (frame.left, frame.top, frame.width, frame.height),
        "logs": [axis.log for axis in frame.axes],
        "x": frame.x,
        "y": frame.y,
        "em": frame.size.em,
    }
