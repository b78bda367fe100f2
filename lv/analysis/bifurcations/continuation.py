"""Equilibria along a parameter, sampled more closely wherever they change.

Each face (see `equilibria.faces`) is solved afresh on a grid of values. A *link* joins two points
at neighbouring values that lie on one branch. An interval whose ends cannot be linked holds a
*change*, which is located by bisection.
"""

import heapq
import itertools
import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from lv.analysis.bifurcations import Bifurcation, BranchPoint
from lv.analysis.equilibria.faces import faces
from lv.analysis.equilibria.search import face_roots, linearise, usual_size
from lv.analysis.equilibria.totals import Total, lifted
from lv.equations.system import State
from lv.jobs import Job
from lv.solvers.problem import Problem
from lv.state.ranges import ParameterRange

Face = tuple[int, ...]  # the indices of the species that are present
Located = TypeVar("Located", BranchPoint, Bifurcation)

# Work is counted in the yields of the root finders, so that results do not depend on the clock.
_GRID_WORK = 60_000  # for the first, even grid; the rest is left for bisection
_TOTAL_WORK = 150_000  # more would locate more changes in a large model, and take longer
_POINT_WORK = 4  # charged for the eigenvalues of one equilibrium
_LEAST_VALUES, _MOST_VALUES = 6, 160  # in the even grid, however dear or cheap a value is
_MAX_POINTS = 40  # on one face at one value; a sine has roots without end
RESOLUTION = 1e-7  # how closely a change is located, as a share of `Continuation.scale`
MARGIN = 5e-5  # how far to each side it is examined: well clear of RESOLUTION, on the same scale
_OFFSET = 0.0137  # of a grid step, to avoid round values, where equations are often degenerate
_LONGEST_LINK = 0.5  # a `distance`; a longer jump is bisected, as it may hide a change
_CLEAR_LINK = 0.4  # of the distance to the nearest other point: under half, so there is no doubt


@dataclass(eq=False)
class Point:
    """An equilibrium, and the bifurcations that lie just before and after it on its branch."""

    face: Face
    state: State
    eigenvalues: list[complex]
    before: Bifurcation | None = None
    after: Bifurcation | None = None

    @property
    def signs(self) -> tuple[int, int]:
        """How many directions repel, and how many attract."""
        reals = [z.real for z in self.eigenvalues]
        return sum(x > 0 for x in reals), sum(x < 0 for x in reals)

    @property
    def stability(self) -> str:
        """ "stable", "unstable" or "neutral", by the signs of the eigenvalues' real parts."""
        repelling, attracting = self.signs
        return "unstable" if repelling else "stable" if attracting == len(self.state) else "neutral"


class Continuation:
    """Follows a problem's equilibria over a range of one parameter, within a budget of work.

    `samples` holds the points on each face at each value that has been tried there. With constant
    `totals`, the states are those of the reduced problem until `whole` restores them.
    """

    def __init__(
        self, problem: Problem, parameter: ParameterRange, totals: Sequence[Total] = ()
    ) -> None:
        problem = totals[-1].reduced if totals else problem
        self._problem, self.parameter, self._totals = problem, parameter, totals
        self.samples: dict[Face, dict[float, list[Point]]] = {f: {} for f in faces(problem.system)}
        self._typical = [usual_size(problem)] * problem.system.size
        self._work = 0

    @property
    def share(self) -> float:
        """How much of the allowed work has been done."""
        return min(self._work / _TOTAL_WORK, 1.0)

    def scale(self, value: float) -> float:
        """The size that tolerances near a value are shares of.

        It is the value's own size, kept from vanishing at zero and from dwarfing a narrow range.
        """
        span = self.parameter.high - self.parameter.low
        return min(max(abs(value), 1e-4 * span), 100 * span)

    def at(self, value: float) -> Problem:
        """The problem at one value of the parameter."""
        named = self._problem.named_values | {self.parameter.name: value}
        return replace(self._problem, values=tuple(named.values()))

    def whole(self, point: Located) -> Located:
        """The same point, with the variables that the totals stand in for."""
        return point._replace(state=lifted(self._totals, point.state))

    def solve(self, present: Face, value: float) -> Job[list[Point]]:
        """The isolated equilibria on a face at one value of the parameter, the smallest first."""
        problem = self.at(value)
        search = face_roots(problem, present)
        try:
            while True:
                self._work += 1
                yield None
                next(search)
        except StopIteration as done:
            states = sorted(done.value.isolated, key=lambda s: max(map(abs, s)))[:_MAX_POINTS]
        states = [s for s in states if problem.system.signed or min(lifted(self._totals, s)) >= 0]
        self._work += _POINT_WORK * len(states)
        return [Point(present, s, linearise(problem, s).eigenvalues) for s in states]

    def distance(self, a: Point, b: Point) -> float:
        """How far apart two points are: absolute up to the typical size, and relative above it."""
        triples = zip(a.state, b.state, self._typical, strict=True)
        return math.hypot(*(math.asinh(x / unit) - math.asinh(y / unit) for x, y, unit in triples))

    def links(self, left: Sequence[Point], right: Sequence[Point]) -> dict[Point, Point]:
        """For each point on the right, the one on the left that it plainly continues."""
        table = [[self.distance(a, b) for a in left] for b in right]
        found = {}
        for j, row in enumerate(table if left else []):
            i = row.index(min(row))
            others = [*row[:i], *row[i + 1 :], *(r[i] for r in table if r is not row)]
            if row[i] < min(_LONGEST_LINK, _CLEAR_LINK * min(others, default=math.inf)):
                found[right[j]] = left[i]
        return found

    def explore(self) -> Job[list[tuple[float, Face]]]:
        """Fill `samples`, and return the value and the face of each change, in order."""
        yield from self._lay_grid()
        changes = yield from self._refine({f: sorted(s) for f, s in self.samples.items()})
        # A branch that lives between two samples shows only in the faces at its ends.
        added: dict[Face, list[float]] = {}
        for value, present in changes:
            for other, samples in self.samples.items():
                if len(other) == len(present) + 1 and set(present) < set(other):
                    reach = 2 * MARGIN * self.scale(value)
                    seen = any(f == other and abs(v - value) < reach for v, f in changes)
                    if not seen and self.share < 1:
                        yield from self._sample(other, (value - reach, value + reach))
                        added[other] = sorted(samples)
        return sorted({*changes, *(yield from self._refine(added))})

    def _sample(self, present: Face, values: Iterable[float]) -> Job[None]:
        for value in values:
            self.samples[present][value] = yield from self.solve(present, value)

    def _lay_grid(self) -> Job[None]:
        """Sample each face at as many even values as the budget allows, and note typical sizes."""
        # The ends are passed, to catch a change right at one; but zero is often a limit.
        low, high = (
            end + (outward if end else -outward) * 1.0137 * MARGIN * self.scale(end)
            for end, outward in ((self.parameter.low, -1), (self.parameter.high, 1))
        )
        for present in self.samples:
            yield from self._sample(present, (low, high))
        count = max(min(2 * _GRID_WORK // self._work, _MOST_VALUES), _LEAST_VALUES)
        for k in range(1, count):
            for present in self.samples:
                yield from self._sample(present, [low + (high - low) * (k + _OFFSET) / count])
        states = [p.state for s in self.samples.values() for found in s.values() for p in found]
        for i, usual in enumerate(self._typical):
            # Smaller values are mostly the rounding errors of zeros.
            sizes = [abs(s[i]) for s in states if abs(s[i]) > 1e-12 * usual]
            self._typical[i] = statistics.median(sizes) if sizes else usual

    def _refine(self, grids: dict[Face, list[float]]) -> Job[list[tuple[float, Face]]]:
        """Halve each interval whose ends do not match, plain changes and wide intervals first."""
        queue: list[tuple[bool, float, Face, float, float]] = []

        def check(present: Face, low: float, high: float) -> Job[None]:
            left, right = self.samples[present][low], self.samples[present][high]
            alike = sorted(p.signs for p in left) == sorted(p.signs for p in right)
            kept = sum(a.signs == b.signs for a, b in self.links(left, right).items())
            self._work += len(left) * len(right) // 8  # distances are cheaper than root finding
            if not alike or kept < len(left):
                heapq.heappush(queue, (alike, low - high, present, low, high))
            yield None

        for present, values in grids.items():
            for low, high in itertools.pairwise(values):
                yield from check(present, low, high)
        changes = []
        while queue and self.share < 1:
            *_order, present, low, high = heapq.heappop(queue)
            middle = (low + high) / 2
            if high - low < RESOLUTION * self.scale(middle) or not low < middle < high:
                changes.append((middle, present))
                continue
            yield from self._sample(present, [middle])
            yield from check(present, low, middle)
            yield from check(present, middle, high)
        return changes
