"""The roots of some equations in as large a box as interval bisection can finish."""

import math
from array import array
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lv.compiler.runtime import create, sliced
from lv.dynamics.system import State, System
from lv.equations.tree import subtrees
from lv.jobs import Job
from lv.kernels.bisection import MOST_SPECKS, SIMPLE, Bisection, bisect
from lv.solvers.tapes import load_tape, tape_fields

# In each variable's size. The widest is tried briefly, and then the others from the inside out.
_WIDEST, _REACHES = 1e15, (2.0, 30.0, 1e3, 1e9)
_GRAIN = 2e-3  # of each variable's size, for a quick look
_SLACK = 5e-16  # without it, rounding can rule out the triple root of tanh(x) - x
_BRIEFLY = 0.05  # of the work: a tame system is finished at once, and any other needs more
_SLICE = 30_000  # boxes times nodes between pauses: about a millisecond


class Speck(NamedTuple):
    """A point next to which a root could not be ruled out, and what is known of it."""

    point: State
    kind: int  # one of those in `lv.kernels.bisection`


class Covered(NamedTuple):
    """Specks, and bounds on the variables' sizes within which any root is at one of them."""

    specks: list[Speck]
    within: State  # empty if no region was finished
    flooded: bool = False  # whether there were too many specks, as along a line of roots
    hints: Sequence[State] = ()  # points outside that region near which roots may lie


class BoxSearch:
    """Interval bisection for the zeros of a system's rates."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._fields, nodes = tape_fields(system, system.changes + system.slopes(system.changes))
        self._nodes = len(nodes)
        self._branching = any(part.op == "if" for rate in system.changes for part in subtrees(rate))

    def cover(
        self, values: State, sizes: Sequence[float], limits: Mapping[int, float], work: int
    ) -> Job[Covered]:
        """Search around typical `sizes`, but no further than `limits` for the variables there.

        `work` is the budget for one region, in boxes times nodes of the equations.
        """

        def bounds(reach: float) -> State:
            rounded = (10.0 ** math.ceil(math.log10(reach * size)) for size in sizes)
            return tuple(limits.get(i, bound) for i, bound in enumerate(rounded))

        best = yield from self._search(values, sizes, bounds(_WIDEST), int(_BRIEFLY * work))
        if best.within:
            return best
        best = Covered([], ())
        for reach in _REACHES:
            found = yield from self._search(values, sizes, bounds(reach), work)
            if not found.within:
                # Among roots without end, those of an unfinished region are an arbitrary few.
                endless = found.flooded and all(s.kind == SIMPLE for s in found.specks)
                more = [s for s in found.specks if s.kind == SIMPLE and not endless]
                flooded = found.flooded and not endless
                # A hard point can use up the work before the rest is seen. A quick look passes it.
                rough = Covered([], ())
                if not found.flooded:
                    rough = yield from self._search(values, sizes, bounds(1e3), work // 4, _GRAIN)
                hints = [speck.point for speck in rough.specks]
                return Covered(best.specks + more, best.within, flooded, hints)
            best = found
        return best

    def _search(
        self, values: State, sizes: Sequence[float], box: State, work: int, grain: float = 0.0
    ) -> Job[Covered]:
        n = self._system.size
        search = create(Bisection, n)
        load_tape(search, self._fields)
        search.values, search.sizes = array("d", values), array("d", sizes)
        search.slack, boxes = _SLACK, search.boxes
        for i, bound in enumerate(box):
            boxes[2 * i], boxes[2 * i + 1] = -bound * self._system.signed, bound
        search.pending, search.branching, search.grain = 1, self._branching, grain
        yield from sliced(bisect, search, work // self._nodes + 1, _SLICE // self._nodes + 1)
        points, kinds = search.specks, search.kinds
        specks = [Speck(tuple(points[k * n : k * n + n]), kinds[k]) for k in range(search.count)]
        return Covered(specks, () if search.pending else box, search.count == MOST_SPECKS)
