"""Finds a chart's labels places that are clear of its curves and of each other.

A *leader* is the thin line from a point to a label that could not be put beside it.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lv.charts.frame import Frame, text_width
from lv.charts.ink import Ink
from lv.charts.scene import Mark, Text

_BOLD, _HALF_HEIGHT = 1.13, 0.62  # a bold text's width against a plain one's; in ems
_STEPS = (0.0, 0.75, 1.7, 3.0, 4.6, 6.5, 9.0, 12.0, 16.0)
_NEAR = 1.2  # ems; from any further, a label has a leader
_CLEAR = 1.5  # ems from a label to an upright line that is not its own
# From a point to the nearest edge of its label, in ems, the nearest first and then the upper right.
_OFFSETS = sorted(
    {(a * x, b * y) for x in _STEPS for y in _STEPS for a in (1, -1) for b in (1, -1) if x or y},
    key=lambda offset: (math.hypot(*offset) + 0.4 * (not all(offset)), offset[1], -offset[0]),
)
# Each offset, the shares of a label that lie left of it and above it, and whether it has a leader.
_SIDES = [
    (dx, dy, *(0 if d > 0 else 1 if d else 0.5 for d in (dx, dy)), math.hypot(dx, dy) > _NEAR)
    for dx, dy in _OFFSETS
]
_BESIDE = 8  # the first of those, which are all that a curve's name may take
# How bad each flaw is, where a label over one cell of a curve counts 1.
_TANGLED, _BRIEF, _STRUCK_OUT, _LEFT_OUT = 0.3, 0.8, 30.0, 1_000.0
_HURRIED_TRIES = 6  # places that a moving label weighs; weighing all would make a drag stutter
_ORDERS = 4  # the most in which labels are tried: tidiness against the time of a redraw


class Spot(NamedTuple):
    """Where a label is, in terms that still hold when its point has moved."""

    brief: bool
    side: int  # an index into `_SIDES`
    anchor: int  # 0 for its point, and then its `others`


class Place(NamedTuple):
    """A label's box in pixels, the ends of its leader if it has one, and what it says there."""

    left: float
    top: float
    right: float
    bottom: float
    leader: tuple[float, ...] = ()
    text: str = ""
    spot: Spot | None = None

    def meets(self, other: "Place") -> bool:
        """Whether two boxes overlap."""
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def is_cut_by(self, x: float, y: float, u: float, v: float) -> bool:
        """Whether the line from one pixel to another passes through the box."""
        left, top, right, bottom = self[:4]
        if max(x, u) <= left or min(x, u) >= right or max(y, v) <= top or min(y, v) >= bottom:
            return False
        return _parts((x, y, u, v), itertools.product((left, right), (top, bottom)))

    def clash(self, other: "Place") -> float:
        """How badly the leaders of two labels get in the way of them and of each other."""
        own, theirs = self.leader, other.leader
        if (own and other.is_cut_by(*own)) or (theirs and self.is_cut_by(*theirs)):
            return _STRUCK_OUT
        crossed = own and theirs and _parts(own, (theirs[:2], theirs[2:]))
        return _TANGLED if crossed and _parts(theirs, (own[:2], own[2:])) else 0.0


def _parts(line: Sequence[float], points: Iterable[Sequence[float]]) -> bool:
    """Whether some points lie on both sides of the endless line through two others."""
    x, y, u, v = line
    sides = [(u - x) * (b - y) - (v - y) * (a - x) for a, b in points]
    return min(sides) < 0 < max(sides)


def _place(frame: Frame, text: Text, spot: Spot, x: float, y: float) -> Place | None:
    """A label at a spot whose anchor is at this pixel; None if it would leave the plot."""
    words, em = text.brief if spot.brief else text.text, frame.size.em
    dx, dy, across, down, far = _SIDES[spot.side]
    width, height = _BOLD * em * text_width(words) + 4, 2 * _HALF_HEIGHT * em
    left, top = x + dx * em - width * across, y + dy * em - height * down
    right, bottom = left + width, top + height
    if left < frame.left + 2 or right > frame.right:
        return None
    if top < frame.top - 0.4 * em or bottom > frame.bottom - 1:
        return None
    if text.posts and not _at_own_post(frame, text, x, left, right):
        return None
    leader = (x, y, x + dx * em, y + dy * em) if far else ()
    return Place(left, top, right, bottom, leader, words, spot)


def _at_own_post(frame: Frame, text: Text, x: float, left: float, right: float) -> bool:
    """Whether a label is beside the upright line at `x`, and plainly nearer it than any other."""
    if left < x < right:
        return False
    clear = _CLEAR * frame.size.em
    low, high = (x, right + clear) if x <= left else (left - clear, x)
    return not any(low < frame.pixel((post, text.point[1]))[0] < high for post in text.posts)


def _candidates(frame: Frame, text: Text) -> Iterator[Place]:
    """Every place for a label, the most wanted first."""
    pixels = enumerate(map(frame.pixel, (text.point, *text.others)))
    anchors = [(k, pixel) for k, pixel in pixels if frame.holds(*pixel)]
    forms = (False, True) if text.brief else (False,)
    sides = range(_BESIDE if text.others else len(_SIDES))
    for brief, side, (k, pixel) in itertools.product(forms, sides, anchors):
        if place := _place(frame, text, Spot(brief, side, k), *pixel):
            yield place


def _best(
    frame: Frame, text: Text, ink: Ink | None, placed: Sequence[Place], tries: float = math.inf
) -> tuple[Place | None, float]:
    """The least flawed place beside some other labels, and how flawed it is.

    It weighs at most `tries` places that overlap none of them. A label that has `others` is left
    out, at no cost, unless it finds a flawless one.
    """
    best, least = None, _TANGLED if text.others else _LEFT_OUT
    for place in _candidates(frame, text):
        floor = _BRIEF if place.text != text.text else 0.0
        if least <= floor:
            break
        flaw = floor + (ink.inside(*place[:4]) if ink else 0)
        if flaw < least and not any(map(place.meets, placed)):
            flaw += sum(map(place.clash, placed))
            best, least = (place, flaw) if flaw < least else (best, least)
            tries -= 1
            if not (least and tries):
                break
    return best, 0.0 if text.others else least


def arrange(frame: Frame, texts: Sequence[Text], avoid: Sequence[Mark]) -> list[Place | None]:
    """A place for each label, or None where there is none.

    They choose in turn. If one is left with a flawed place, they start again with that one first.
    """
    ink = Ink(frame, avoid) if texts and avoid else None
    order = sorted(range(len(texts)), key=lambda k: bool(texts[k].others))
    tried: dict[tuple[int, ...], tuple[float, list[Place | None]]] = {}
    while tuple(order) not in tried and len(tried) < _ORDERS:
        places: list[Place | None] = [None] * len(texts)
        flaws = [0.0] * len(texts)
        for k in order:
            places[k], flaws[k] = _best(frame, texts[k], ink, list(filter(None, places)))
        tried[tuple(order)] = sum(flaws), places
        if hindered := [k for k in order[1:] if flaws[k]]:
            first = max(hindered, key=flaws.__getitem__)
            order = [first, *(k for k in order if k != first)]
    return min(tried.values(), key=lambda layout: layout[0])[1]


def follow(
    frame: Frame, texts: Sequence[Text], before: Sequence[Place | None]
) -> list[Place | None]:
    """Places for labels that are moving: quickly found, and blind to the curves.

    If there were as many `before`, each keeps its spot while there is room, or stays left out.
    """
    same = len(before) == len(texts)
    places: list[Place | None] = []
    placed: list[Place] = []
    for k, text in enumerate(texts):
        old = before[k] if same else None
        place = _moved(frame, text, old.spot) if old and old.spot else None
        if not place or any(map(place.meets, placed)) or _STRUCK_OUT in map(place.clash, placed):
            left_out = same and not old and text.others
            place = None if left_out else _best(frame, text, None, placed, _HURRIED_TRIES)[0]
        places.append(place)
        placed += [place] if place else []
    return places


def _moved(frame: Frame, text: Text, spot: Spot) -> Place | None:
    anchors = text.point, *text.others
    if spot.anchor >= len(anchors) or (spot.brief and not text.brief):
        return None
    x, y = frame.pixel(anchors[spot.anchor])
    return _place(frame, text, spot, x, y) if frame.holds(x, y) else None
