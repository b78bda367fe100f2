"""Where the rates vanish on one face of the state space, with some species held at zero."""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from functools import lru_cache

from lv.analysis.matrices import Matrix, solve, square
from lv.engine.algebra import derivative, substitute
from lv.engine.system import State, System
from lv.engine.tree import MATH_ERRORS, ZERO, Expr

_MAX_ITERATIONS = 60
_CONVERGED = 1e-11
# A double root is found only to the square root of the rounding error.
_SAME_ROOT = 1e-6
_MAX_LOG_STEP = 1.5
# Newton's method gives up on a start that strays this far, as a factor, from the usual size.
_MAX_STRAY = 1e13
_NUDGE = 0.01


def term_sizes(expr: Expr) -> Expr:
    """What an expression would be if none of its terms cancelled."""
    if expr.op in {"+", "-"}:
        return Expr("+", *map(term_sizes, expr.args))
    if expr.op == "*":
        return Expr("*", *map(term_sizes, expr.args))
    if expr.op == "neg":
        return term_sizes(expr.args[0])
    if expr.op == "/":
        return Expr("/", term_sizes(expr.args[0]), Expr("abs", expr.args[1]))
    return Expr("abs", expr)


def close(a: Sequence[float], b: Sequence[float], floor: float = 0.0) -> bool:
    """Whether two roots are the same."""
    pairs = zip(a, b, strict=True)
    return all(math.isclose(x, y, rel_tol=_SAME_ROOT, abs_tol=_SAME_ROOT * floor) for x, y in pairs)


class Face:
    """The equations of the species that are present. Where it can, it uses per-capita rates."""

    def __init__(self, system: System, present: tuple[int, ...]) -> None:
        self.system = system
        self.present = present
        names = [system.species[i] for i in present]
        absent = {name: ZERO for name in system.species if name not in names}
        rates = [(not system.signed and system.per_capita[i]) or system.rates[i] for i in present]
        rates = [substitute(rate, absent) for rate in rates]
        slopes = [derivative(rate, name) for rate in rates for name in names]
        self.linear = all(slope.names.isdisjoint(names) for slope in slopes)
        self._evaluate = system.compile([*rates, *slopes])
        self._sizes = system.compile([term_sizes(rate) for rate in rates])

    def state(self, point: Sequence[float]) -> State:
        """A point of the face as a whole state."""
        state = [0.0] * self.system.size
        for i, value in zip(self.present, point, strict=True):
            state[i] = value + 0.0
        return tuple(state)

    def _linearise(self, point: Sequence[float], values: State) -> tuple[State, Matrix]:
        flat = self._evaluate(0.0, self.state(point), values)
        return flat[: len(point)], square(flat[len(point) :])

    def _vanishes(self, point: Sequence[float], values: State) -> bool:
        rates, slopes = self._linearise(point, values)
        sizes = self._sizes(0.0, self.state(point), values)
        for rate, size, row in zip(rates, sizes, slopes, strict=True):
            spread = sum(abs(slope * x) for slope, x in zip(row, point, strict=True))
            if not abs(rate) <= 1e-10 * size + 1e-13 * spread:
                return False
        return True

    def refine(self, guess: Sequence[float], values: State, scale: float) -> list[float] | None:
        """Newton's method; on logarithms unless the system is signed, so it stays positive."""
        try:
            point = self._newton(list(guess), values, scale)
            if point is None:
                return None
            if self.system.signed:
                snapped = [0.0 if abs(x) < 1e-9 * scale else x for x in point]
                if self._vanishes(snapped, values):
                    return snapped
            return point if self._vanishes(point, values) else None
        except MATH_ERRORS:
            return None

    def _newton(self, point: list[float], values: State, scale: float) -> list[float] | None:
        signed = self.system.signed
        size = math.inf
        for _iteration in range(_MAX_ITERATIONS):
            rates, slopes = self._linearise(point, values)
            units = [abs(x) + scale for x in point] if signed else point
            scaled = [[a * unit for a, unit in zip(row, units, strict=True)] for row in slopes]
            step = solve(scaled, rates)[0]
            size = max(map(abs, step))
            damping = min(1.0, _MAX_LOG_STEP / size) if size else 1.0
            if signed:
                point = [x - damping * s * u for x, s, u in zip(point, step, units, strict=True)]
            else:
                point = [x * math.exp(-damping * s) for x, s in zip(point, step, strict=True)]
                if min(point) < scale / _MAX_STRAY:
                    return None
            if not max(map(abs, point)) < scale * _MAX_STRAY:
                return None
            if size < _CONVERGED:
                break
        return point if size < _SAME_ROOT else None

    def _is_isolated(self, root: list[float], values: State, scale: float) -> bool:
        """A root is not isolated if a nudge along its flat direction lands on another."""
        units = [abs(x) + scale for x in root] if self.system.signed else root
        slopes = self._linearise(root, values)[1]
        scaled = [[a * unit for a, unit in zip(row, units, strict=True)] for row in slopes]
        for direction in solve(scaled, [0.0] * len(root), tiny=1e-7)[1]:
            nudged = [x + _NUDGE * d * u for x, d, u in zip(root, direction, units, strict=True)]
            other = self.refine(nudged, values, scale)
            moved = zip(other or root, root, units, strict=True)
            if _NUDGE / 10 < max(abs(a - b) / unit for a, b, unit in moved) < _NUDGE * 10:
                return False
        return True

    def roots(self, values: State, scale: float) -> tuple[list[State], list[State]]:
        """The isolated roots, and samples of any line or surface of them."""
        if not self.present:
            return [self.state(())], []
        if self.linear and (exact := self._linear_roots(values)) is not None:
            return exact, []
        isolated: list[list[float]] = []
        crowded: list[list[float]] = []
        for guess in _guesses(len(self.present), signed=self.system.signed):
            root = self.refine([scale * x for x in guess], values, scale)
            if root and not any(close(root, r, scale * self.system.signed) for r in isolated):
                (isolated if self._is_isolated(root, values, scale) else crowded).append(root)
        return list(map(self.state, isolated)), list(map(self.state, crowded))

    def _linear_roots(self, values: State) -> list[State] | None:
        """Solve outright; None where there is a whole line of solutions."""
        try:
            offsets, slopes = self._linearise([0.0] * len(self.present), values)
            point, null_space = solve(slopes, [-offset for offset in offsets])
            if null_space:
                return None if self._vanishes(point, values) else []
            if self.system.signed:
                return [self.state(point)]
            # A value that is zero but for rounding belongs to a smaller face.
            zeroed = ([*point[:i], 0.0, *point[i + 1 :]] for i in range(len(point)))
            inside = min(point) > 0 and not any(self._vanishes(p, values) for p in zeroed)
        except MATH_ERRORS:
            return []
        return [self.state(point)] if inside else []


@lru_cache(maxsize=32)
def _guesses(size: int, *, signed: bool) -> tuple[State, ...]:
    """Starts for Newton's method, as multiples of the usual size."""
    if size == 1:
        ladder = [10 ** (k / 3) for k in range(-9, 10)]
        steps = [0.0, *(sign * x for x in ladder for sign in (1, -1))] if signed else ladder
        return tuple((x,) for x in steps)
    if size == 2:
        steps = [0.0, 0.3, -0.3, 1.1, -1.1, 3.0, -3.0] if signed else [1.0, 0.2, 5.0, 0.02, 50.0]
        return tuple(itertools.product(steps, repeat=2))
    draw = random.Random(size)  # a fixed scatter, not a secret
    return tuple(
        tuple(draw.gauss(0, 1.5) if signed else 10 ** draw.uniform(-2.5, 1) for _ in range(size))
        for _ in range(40 if size < 5 else 10)
    )


face = lru_cache(maxsize=600)(Face)


def faces(system: System) -> Iterator[tuple[int, ...]]:
    """Each set of species that might be present together, the largest first."""
    everyone = range(system.size)
    for count in [system.size] if system.signed else range(system.size, -1, -1):
        yield from itertools.combinations(everyone, count)
