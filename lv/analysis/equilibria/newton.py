"""Search for roots by damped Newton iterations from many starts, where elimination fails."""

import itertools
import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from lv.analysis.equilibria.matrices import Matrix, solve, square
from lv.analysis.equilibria.residuals import Residuals
from lv.equations.system import State, System
from lv.equations.tree import MATH_ERRORS
from lv.jobs import Job

_MAX_ITERATIONS = 60  # enough for a double root, where each iteration only halves the error
_CONVERGED = 1e-11  # a relative step this small leaves little but rounding error
_SAME_ROOT = 1e-6  # loose, as a double root is found only to the square root of rounding error
_MAX_LOG_STEP = 1.5  # damping: a population changes by a factor of at most 4.5 in a step
_MAX_STRAY = 1e13  # a start that strays this far, as a factor, from the usual size is given up
_NUDGE = 0.01  # a relative distance: far above _SAME_ROOT, yet near enough to be linear
_ENOUGH_SAMPLES = 5  # of a linear system's line or plane of roots, which more would only repeat


def whole_state(size: int, present: Sequence[int], point: Sequence[float]) -> State:
    """A state of `size` species, with `point` at the indices `present` and zeros elsewhere."""
    state = [0.0] * size
    for i, value in zip(present, point, strict=True):
        state[i] = value + 0.0
    return tuple(state)


@dataclass(frozen=True)
class NewtonSearch:
    """A search for the roots on one face, at given parameter `values`, around the size `scale`.

    Unless the system is signed, it steps in logarithms, so that populations stay positive.
    """

    system: System
    present: tuple[int, ...]
    residuals: Residuals
    values: State
    scale: float

    def roots(self, *, linear: bool) -> Job[tuple[list[State], list[State]]]:
        """The isolated roots that turn up, and samples of any line or surface of them."""
        isolated: list[list[float]] = []
        non_isolated: list[list[float]] = []
        for guess in _guesses(len(self.present), signed=self.system.signed):
            yield None
            root = self._refine([self.scale * x for x in guess], isolated + non_isolated)
            if root:
                (isolated if self._is_isolated(root) else non_isolated).append(root)
            if linear and len(non_isolated) >= _ENOUGH_SAMPLES:
                break
        return list(map(self._state, isolated)), list(map(self._state, non_isolated))

    def _state(self, point: Sequence[float]) -> State:
        return whole_state(self.system.size, self.present, point)

    def _units(self, point: list[float]) -> list[float]:
        """What a step in each unknown is relative to."""
        return [abs(x) + self.scale for x in point] if self.system.signed else point

    def _distance(self, point: list[float], other: list[float]) -> float:
        return max(abs(a - b) / u for a, b, u in zip(point, other, self._units(point), strict=True))

    def _linearise(self, point: list[float]) -> tuple[Matrix, Sequence[float]]:
        """The Jacobian with respect to relative steps, and the residuals."""
        rates, jacobian = self.residuals.linearised(self._state(point), self.values)
        units = self._units(point)
        return [[a * u for a, u in zip(row, units, strict=True)] for row in square(jacobian)], rates

    def _refine(self, guess: list[float], known: Matrix) -> list[float] | None:
        """A new root, if this start leads to one."""
        try:
            point = self._newton(guess, known)
        except MATH_ERRORS:
            return None
        if point is None:
            return None
        small = _SAME_ROOT * max(self.scale, *point)
        snapped = [0.0 if abs(x) < small else x for x in point]
        if snapped != point and self.residuals.vanish(self._state(snapped), self.values):
            # Among populations, that root belongs to a smaller face.
            return snapped if self.system.signed and snapped not in known else None
        return point if self.residuals.vanish(self._state(point), self.values) else None

    def _newton(self, point: list[float], known: Matrix) -> list[float] | None:
        """Where the iterations converge; None if they fail, or close in on a `known` root."""
        size = math.inf
        for _iteration in range(_MAX_ITERATIONS):
            step = solve(*self._linearise(point))[0]
            size = max(map(abs, step))
            damping = min(1.0, _MAX_LOG_STEP / size) if size else 1.0
            if self.system.signed:
                moves = zip(point, step, self._units(point), strict=True)
                point = [x - damping * s * unit for x, s, unit in moves]
            else:
                point = [x * math.exp(-damping * s) for x, s in zip(point, step, strict=True)]
                if min(point) < self.scale / _MAX_STRAY:
                    return None
            if not all(abs(x) < self.scale * _MAX_STRAY for x in point):
                return None
            if size < _NUDGE and any(self._distance(point, root) < _SAME_ROOT for root in known):
                return None
            if size < _CONVERGED:
                break
        return point if size < _SAME_ROOT else None

    def _is_isolated(self, root: list[float]) -> bool:
        """Whether no nudge along the Jacobian's null space leads to another root close by."""
        try:
            directions = solve(*self._linearise(root), tiny=1e-7)[1]
        except MATH_ERRORS:
            return True
        for direction in directions:
            moves = zip(root, direction, self._units(root), strict=True)
            other = self._refine([x + _NUDGE * d * unit for x, d, unit in moves], [])
            if other and _NUDGE / 10 < self._distance(root, other) < _NUDGE * 10:
                return False
        return True


@lru_cache(maxsize=32)
def _guesses(size: int, *, signed: bool) -> tuple[State, ...]:
    """Starts for `size` unknowns, as multiples of the usual size: a grid, or else a scatter."""
    if size == 1:
        ladder = [10 ** (k / 3) for k in sorted(range(-9, 10), key=abs)]
        steps = [0.0, *(sign * x for x in ladder for sign in (1, -1))] if signed else ladder
        return tuple((x,) for x in steps)
    if size == 2:
        steps = [0.0, 0.3, -0.3, 1.1, -1.1, 3.0, -3.0] if signed else [1.0, 0.2, 5.0, 0.02, 50.0]
        far = [(x, x) for x in (1e-6, 1e-3, 1e3, 1e6)]
        return (*itertools.product(steps, repeat=2), *far)
    draw = random.Random(size)  # a fixed scatter, not a secret
    return tuple(
        tuple(draw.gauss(0, 1.5) if signed else 10 ** draw.uniform(-2.5, 1) for _ in range(size))
        for _ in range(40 if size < 5 else 10)
    )
