"""The patches that painted strokes cover.

A stroke from another grid covers every patch that it overlaps, so that a wall stays closed.
"""

import math
import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from lv.solvers.space import MAX_STROKES, TERRAINS, Grid, Stroke

_COVERED, _ONES = re.compile(b"\x01+"), re.compile("1+")
_Run = tuple[int, int, int]  # a row, its first covered column, and the column after the last


def _centres(stroke: Stroke) -> Iterator[tuple[int, int]]:
    """Points along the stroke, close enough for the brush to leave no gap."""
    yield stroke.points[0]
    for (x, y), (a, b) in pairwise(stroke.points):
        count = math.ceil(max(abs(a - x), abs(b - y)) / max(stroke.radius // 2, 1))
        for k in range(1, count + 1):
            yield round(x + (a - x) * k / count), round(y + (b - y) * k / count)


@lru_cache(maxsize=MAX_STROKES)
def _runs(stroke: Stroke, width: int, height: int) -> Sequence[_Run]:
    """What a stroke covers of the grid that it was painted on."""
    radius, rows = stroke.radius, dict[int, bytearray]()
    disc = [(d, math.isqrt(radius * (radius + 1) - d * d)) for d in range(-radius, radius + 1)]
    for x, y in _centres(stroke):
        for down, reach in disc:
            left, right = max(x - reach, 0), min(x + reach + 1, width)
            if 0 <= y + down < height and left < right:
                row = rows.get(y + down) or rows.setdefault(y + down, bytearray(width))
                row[left:right] = b"\x01" * (right - left)
    return [(y, *run.span()) for y, row in rows.items() for run in _COVERED.finditer(row)]


def _cuts(sides: Iterable[int]) -> dict[int, list[int]]:
    """Cut a side of the map wherever one of some grids does: for each, which cuts are its own."""
    shares = {side: [k / side for k in range(side + 1)] for side in set(sides)}
    place = {share: k for k, share in enumerate(sorted(set[float]().union(*shares.values())))}
    return {side: [place[share] for share in own] for side, own in shares.items()}


def spans(strokes: Sequence[Stroke], brush: str, grid: Grid) -> Iterator[tuple[int, int]]:
    """Runs of the patches in which some of a brush's paint is not covered by a later stroke.

    Each is the first patch's index and the index after the last. No two overlap.
    """
    grids = [stroke.grid or grid for stroke in strokes]
    across, down = map(_cuts, zip(grid, *grids, strict=True))
    columns, rows = across[grid[0]], down[grid[1]]
    painted = [0] * rows[-1]  # a bit for each piece that the cuts leave
    for stroke, (width, height) in zip(strokes, grids, strict=True):
        for y, left, right in _runs(stroke, width, height):
            bits = (1 << across[width][right]) - (1 << across[width][left])
            for k in range(down[height][y], down[height][y + 1]):
                painted[k] = painted[k] | bits if stroke.brush == brush else painted[k] & ~bits
    for y, (top, bottom) in enumerate(pairwise(rows)):
        bits = end = 0
        for row in painted[top:bottom]:
            bits |= row
        for run in _ONES.finditer(f"{bits:b}"[::-1]):
            first = max(bisect_right(columns, run.start()) - 1, end)
            end = bisect_left(columns, run.end())
            yield y * grid[0] + first, y * grid[0] + end


def terrain_of(strokes: Iterable[Stroke], grid: Grid) -> "array[int]":
    """Each patch's index in TERRAINS, once these strokes have acted in turn."""
    terrain = array("q", (0,)) * math.prod(grid)
    shaping = [stroke for stroke in strokes if stroke.brush in TERRAINS]
    for brush in ("reserve", "barrier") if shaping else ():
        for first, end in spans(shaping, brush, grid):
            terrain[first:end] = array("q", (TERRAINS.index(brush),)) * (end - first)
    return terrain
