"""Follows many runs, window by window, and retires each once its fate is plain."""

from collections.abc import Generator, Mapping, Sequence

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.batch import Batch, Runs, Turns
from lv.experiments.verdicts import OSCILLATING, UNDECIDED, WINDOWS_COMPARED, Verdicts, judge
from lv.experiments.windows import Window, watch

# Runs times species that are stepped together: few enough to stay in the cache and report often.
_CHUNK = 5_000
# With time in the equations, stillness counts only from a window this long.
_FORCED_WINDOW = 128


class Fates:
    """`verdicts` has a column for each cell, and is brought up to date by each `look`."""

    def __init__(self, batch: Batch, varied: Mapping[str, Array]) -> None:
        self._batch = batch
        self._runs = runs = batch.start(varied)
        self._windows: list[Window] = []
        shape = runs.carried.shape
        kinds = np.full(shape[1], UNDECIDED, dtype=np.intp)
        self.verdicts = Verdicts(kinds, np.zeros(shape, dtype=bool), np.full(shape, np.nan))

    @property
    def going(self) -> int:
        """How many runs are still followed."""
        return len(self._runs.cell)

    def look(
        self, steps: int, *, keep_cycles: bool = False, record: list[Turns] | None = None
    ) -> Generator[float, None, None]:
        """Watch one more window, yielding the share of it that is done."""
        if not self.going:
            return
        chunks = -(-self._runs.carried.size // _CHUNK)
        width = -(-self.going // chunks)
        parts: list[tuple[Runs, Sequence[Window]]] = []
        done = 0
        for first in range(0, self.going, width):
            columns = slice(first, first + width)
            runs = self._runs.take(columns)
            watching = watch(self._batch, runs, steps, record)
            try:
                while True:
                    done += next(watching)
                    yield done / (chunks * steps)
            except StopIteration as watched:
                windows = [*(window.take(columns) for window in self._windows), watched.value]
            if self._batch.system.autonomous or steps >= _FORCED_WINDOW:
                self._note(runs, judge(self._batch, runs, windows))
            kinds = self.verdicts.kind[runs.cell]
            kept = (kinds == UNDECIDED) | ((kinds == OSCILLATING) & keep_cycles)
            parts.append((runs.take(kept), [w.take(kept) for w in windows[1 - WINDOWS_COMPARED :]]))
        self._runs = Runs.joined([runs for runs, _windows in parts])
        self._windows = list(map(Window.joined, zip(*(w for _runs, w in parts), strict=True)))

    def _note(self, runs: Runs, found: Verdicts) -> None:
        self.verdicts.kind[runs.cell] = found.kind
        self.verdicts.present[:, runs.cell] = found.present
        self.verdicts.rest[:, runs.cell] = found.rest
