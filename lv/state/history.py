"""What a run remembers, in bounded memory."""

import math
from array import array
from collections.abc import Sequence

SERIES_POINTS = 1_600  # rows that the scrolling time series shows: length against a frame's cost
# Rows kept in full: the trail's length against memory, 4.8 MB for two species.
PHASE_POINTS = 200_000
# Old points go in batches, since each loss makes the phase plane redraw its whole trail.
DROP_BATCH = 5_000
# Several buckets to a pixel, even just after they have been merged in pairs.
OUTLINE_BUCKETS = 4_096


class Extent:
    """The lowest, lowest positive and highest value of each species."""

    def __init__(self, size: int) -> None:
        self.low = [math.inf] * size
        self.least_positive = [math.inf] * size
        self.high = [-math.inf] * size

    @property
    def corners(self) -> list[float]:
        """Three rows of t and the state that have this same extent."""
        return [0.0, *self.low, 0.0, *self.high, 0.0, *map(min, self.least_positive, self.high)]

    def include(self, rows: Sequence[float]) -> None:
        """Widen to hold rows of t and the state, given as one flat list or array."""
        width = len(self.low) + 1
        for i in range(width - 1 if rows else 0):
            column = rows[i + 1 :: width]
            low, high = min(column), max(column)
            positive = low if low > 0 else min(filter((0.0).__lt__, column), default=math.inf)
            self.low[i] = min(self.low[i], low)
            self.least_positive[i] = min(self.least_positive[i], positive)
            self.high[i] = max(self.high[i], high)


class Outline:
    """One species over a run of any length: the lowest and highest point of each bucket."""

    def __init__(self) -> None:
        self.points = array("d")  # t and the value, two points for each bucket

    def add(self, times: Sequence[float], values: Sequence[float]) -> None:
        """Add a bucket's lowest and highest point, in order of time."""
        for i in sorted((values.index(min(values)), values.index(max(values)))):
            self.points.extend((times[i], values[i]))

    def halve(self) -> None:
        """Merge the buckets in pairs."""
        old, self.points = self.points, array("d")
        for i in range(0, len(old), 8):
            self.add(old[i : i + 8 : 2], old[i + 1 : i + 8 : 2])


class History:
    """The recent rows in full, and the whole run in outline."""

    def __init__(self, start: Sequence[float], window: int = SERIES_POINTS) -> None:
        self.window = window  # rows that the scrolling time series shows
        self.width = len(start) + 1
        self.rows = array("d")  # t and the state, row after row
        self.dropped = 0
        self._start = tuple(start)
        self.extent = Extent(len(start))
        self.outlines = [Outline() for _ in start]
        self.outlined = 0  # rows in finished buckets
        self._bucket = 4
        self.extend([0.0, *start])

    def __len__(self) -> int:
        return len(self.rows) // self.width

    @property
    def series_first(self) -> int:
        """The first row of the scrolling time series."""
        return max(0, len(self.rows) // self.width - self.window)

    def extend(self, rows: Sequence[float]) -> None:
        """Add rows of t and the state, given as one flat list or array."""
        self.rows.extend(rows)
        self.extent.include(rows)
        while self.dropped + len(self) - self.outlined >= self._bucket:
            self._close_bucket()
        if len(self) >= PHASE_POINTS + DROP_BATCH:
            excess = min(len(self) - PHASE_POINTS, self.outlined - self.dropped)
            del self.rows[: excess * self.width]
            self.dropped += excess

    def _close_bucket(self) -> None:
        first = (self.outlined - self.dropped) * self.width
        bucket = self.rows[first : first + self._bucket * self.width]
        for i, outline in enumerate(self.outlines, 1):
            outline.add(bucket[:: self.width], bucket[i :: self.width])
        self.outlined += self._bucket
        if self.outlined == self._bucket * OUTLINE_BUCKETS:
            self._bucket *= 2
            for outline in self.outlines:
                outline.halve()

    def whole(self, species: int) -> "array[float]":
        """Pairs of t and one species' value, from the start to the present."""
        first = (self.outlined - self.dropped - 1) * self.width if self.outlined else 0
        rest = self.rows[max(first, 0) :]
        tail = Outline()
        tail.add(rest[:: self.width], rest[species + 1 :: self.width])
        head = array("d", (rest[-self.width], rest[species + 1 - self.width]))
        start = array("d", (0.0, self._start[species]))
        return start + self.outlines[species].points + tail.points + head
