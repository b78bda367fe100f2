"""Finds each label a place in the plot that is clear of the curves and of the other labels."""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lv.charts.frame import Frame, text_width
from lv.charts.scene import Arrows, Curve, Dots, Mark, Text

_CELL = 4  # pixels: the grain of the record of where there is ink
_SAMPLES = 1_200  # rows of each curve: enough to follow twenty cycles
_BOLD, _HALF_HEIGHT = 1.13, 0.62  # a bold text's width against a plain one's; in ems
_STEPS = (0.0, 0.75, 1.7, 3.0, 4.6, 6.5, 9.0, 12.0, 16.0)
_NEAR = 1.2  # ems; from any further, a line leads back to the point
# From a point to the nearest edge of its label, in ems, the nearest first and then the upper right.
_OFFSETS = sorted(
    {(a * x, b * y) for x in _STEPS for y in _STEPS for a in (1, -1) for b in (1, -1) if x or y},
    key=lambda offset: (math.hypot(*offset) + 0.4 * (not all(offset)), offset[1], -offset[0]),
)
# Each offset, the shares of a label that lie left of it and above it, and whether it needs a line.
_SPOTS = [
    (dx, dy, *(0 if d > 0 else 1 if d else 0.5 for d in (dx, dy)), math.hypot(dx, dy) > _NEAR)
    for dx, dy in _OFFSETS
]


class Place(NamedTuple):
    """A label's box in pixels, and the line from its point, if that is far away."""

    left: float
    top: float
    right: float
    bottom: float
    leader: tuple[float, ...] = ()

    def meets(self, other: "Place") -> bool:
        """Whether two boxes overlap."""
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def is_cut_by(self, x: float, y: float, u: float, v: float) -> bool:
        """Whether the line from one pixel to another passes through the box."""
        if not self.meets(Place(min(x, u), min(y, v), max(x, u), max(y, v))):
            return False
        corners = itertools.product((self.left, self.right), (self.top, self.bottom))
        sides = [(u - x) * (b - y) - (v - y) * (a - x) for a, b in corners]
        return min(sides) < 0 < max(sides)


class Labels:
    """Places labels one after another. The marks to `avoid` are looked at only once one is."""

    def __init__(self, frame: Frame, avoid: Iterable[Mark] = ()) -> None:
        self._frame, self._unseen = frame, list(avoid)
        self._ink: set[tuple[int, int]] = set()
        self._placed: list[Place] = []

    def _note(self, mark: Mark) -> None:
        if isinstance(mark, Dots | Arrows):
            frame, size = self._frame, len(self._frame.axes)
            points = mark.points if isinstance(mark, Dots) else mark.vectors if mark.heads else ()
            reach = mark.size if isinstance(mark, Dots) else 5
            for x, y in (frame.pixel(point[:size]) for point in points):
                self._ink.update(_cells(Place(x - reach, y - reach, x + reach, y + reach)))
        elif isinstance(mark, Curve) and not mark.filled:
            self._note_curve(mark)

    def _note_curve(self, curve: Curve) -> None:
        frame = self._frame.lane(curve.lane)
        columns = [curve.column(k) for k in range(len(frame.axes))]
        stride = 1 + len(columns[0]) // (_SAMPLES if curve.width else 5 * _SAMPLES)
        pixels = list(map(frame.pixel, zip(*(c[::stride] for c in columns), strict=True)))
        self._ink.update((int(x // _CELL), int(y // _CELL)) for x, y in pixels)
        for start, end in itertools.pairwise(pixels if curve.width else ()):
            self._ink.update(_along(*start, *end))

    def _candidates(self, text: Text) -> Iterator[Place]:
        frame, em = self._frame, self._frame.size.em
        width, height = _BOLD * em * text_width(text.text) + 4, 2 * _HALF_HEIGHT * em
        leftmost, rightmost = frame.left + 2, frame.right - width
        highest, lowest = frame.top - 0.4 * em, frame.bottom - height - 1
        pixels = [p for p in map(frame.pixel, (text.point, *text.others)) if frame.holds(*p)]
        for dx, dy, across, down, far in _SPOTS[:8] if text.others else _SPOTS:
            for x, y in pixels:
                left, top = x + dx * em - width * across, y + dy * em - height * down
                if leftmost <= left <= rightmost and highest <= top <= lowest:
                    leader = (x, y, x + dx * em, y + dy * em) if far else ()
                    yield Place(left, top, left + width, top + height, leader)

    def place(self, text: Text) -> Place | None:
        """The nearest clear place; failing that, for one with no `others`, the least covered."""
        while self._unseen:
            self._note(self._unseen.pop())
        free = []
        for best in self._candidates(text):
            if not any(map(best.meets, self._placed)):
                free.append(best)
                if not (self._covers(best) or self._crosses(best)):
                    break
        else:
            if text.others or not free:
                return None
            best = min(free[:40], key=lambda place: len(self._ink.intersection(_cells(place))))
        self._placed.append(best)
        self._ink.update(_along(*best.leader) if best.leader else ())
        return best

    def _covers(self, place: Place) -> bool:
        return bool(self._ink) and not self._ink.isdisjoint(_cells(place))

    def _crosses(self, place: Place) -> bool:
        """Whether the line that leads to a place would pass through a label."""
        return bool(place.leader) and any(box.is_cut_by(*place.leader) for box in self._placed)


def _along(x: float, y: float, u: float, v: float) -> list[tuple[int, int]]:
    """The cells between two pixels; none if they are so far apart that one stands for a break."""
    steps = int(max(abs(u - x), abs(v - y)) / _CELL * 2)
    shares = (k / steps for k in range(1, steps if steps < 2_000 else 0))
    return [(int((x + s * (u - x)) // _CELL), int((y + s * (v - y)) // _CELL)) for s in shares]


def _cells(box: Place) -> Iterator[tuple[int, int]]:
    left, top, right, bottom = (int(edge // _CELL) for edge in box[:4])
    return itertools.product(range(left, right + 1), range(top, bottom + 1))
