"""Newton's method for any function of a vector. It also works where the Jacobian is singular."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import mul

from lv.dynamics.matrices import Matrix, solve
from lv.equations.tree import MATH_ERRORS

Point = list[float]
MAX_ITERATIONS = 60  # enough for a double root, where each iteration only halves the error
CONVERGED = 1e-11  # a relative step this small leaves little but rounding error
SAME_ROOT = 1e-6  # loose, as a double root is found only to the square root of rounding error
_MAX_STEP = 1.5  # damping: a population changes by a factor of at most 4.5 in a step
_MAX_STRAY = 1e17  # a start that strays this far, as a factor, from its usual size is given up


@dataclass
class Newton:
    """Equations to solve: `function` gives their residuals and their Jacobian at a point.

    Each unknown has a typical size above zero, and its steps are relative to that plus its own.
    Unknowns that must stay `positive` step in their logarithms instead.
    """

    function: Callable[[Point], tuple[Sequence[float], Sequence[Sequence[float]]]]
    sizes: Sequence[float]
    positive: bool = False

    def root(
        self, guess: Sequence[float], iterations: int = MAX_ITERATIONS, tolerance: float = CONVERGED
    ) -> Point | None:
        """Where damped steps from a guess come to rest; None if they do not, or meet MATH_ERRORS.

        With a singular Jacobian they can rest off a root, so the caller checks the residuals.
        """
        point, size = list(guess), math.inf
        for _iteration in range(iterations):
            try:
                step = self.step(point)[0]
                size = max(map(abs, step))
                moved = self.moved(point, step, min(1.0, _MAX_STEP / size) if size else 1.0)
            except MATH_ERRORS:
                return None
            if moved is None or size < tolerance:
                return moved
            point = moved
        return point if size < SAME_ROOT else None

    def units(self, point: Point) -> Point:
        """What a step in each unknown is relative to."""
        if self.positive:
            return point
        return [abs(x) + size for x, size in zip(point, self.sizes, strict=True)]

    def step(self, point: Point, tiny: float = 1e-11) -> tuple[Point, Matrix]:
        """The relative step from a point, and the Jacobian's null space, as `solve` gives them."""
        (residuals, jacobian), units = self.function(point), self.units(point)
        return solve(
            [list(map(mul, row, units)) for row in jacobian], [-x for x in residuals], tiny
        )

    def moved(self, point: Point, step: Point, times: float = 1.0) -> Point | None:
        """The point that a multiple of a relative step leads to, or None if it has strayed."""
        moves = zip(point, step, self.units(point), strict=True)
        new = [x * math.exp(times * s) if self.positive else x + times * s * u for x, s, u in moves]
        pairs = zip(self.units(new), self.sizes, strict=True)
        return new if all(1 / _MAX_STRAY < u / size < _MAX_STRAY for u, size in pairs) else None
