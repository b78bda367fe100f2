"""All the roots of n equations in a box, by interval bisection with Krawczyk's (1969) operator.

A box is dropped once bounds show that it holds no root. What is left shrinks to specks, each of
which is a simple root, or else a multiple one, a pole, or part of a line of roots. See Neumaier,
Interval Methods for Systems of Equations (1990), chapter 5.
"""

from math import inf
from typing import Annotated

from lv.kernels.intervals import LN, POWER, Tape, enclose, jumps
from lv.kernels.language import Integers, Matrix, Vector, sqrt
from lv.kernels.linear import Factors, factor, solve

MOST_SPECKS = 96
SINGULAR, SIMPLE, POLE = range(3)  # kinds of speck; at the last, an equation has no bound or jumps
SAME_SIMPLE, SAME_SINGULAR = 1e-6, 1e-3  # of `scale`: specks this close count as one
_DEPTH = 64  # halvings of one side, from 1e15 times its size down to a speck
_SPECK, _BLUR = 1e-8, 1e-4  # of `scale`, as is the next
_OVERLAP = 1e-9  # boxes overlap, so that rounding cannot lose a root on an edge
_NEAR_ZERO = 1e-4  # of a variable's size: below this, errors in it count as absolute
_ROUNDING = 2e-15


class Bisection(Tape):
    """A search. The tape's results are the equations, and then their Jacobian row by row."""

    values: Vector
    branching: bool  # whether there is an `if`, whose other branch need have no value
    sizes: Vector  # typical of each variable; beyond it, sides are split by orders of magnitude
    grain: float  # if not 0, specks are this share of a variable's size, for a quick look only
    boxes: Annotated[Vector, lambda size: 2 * size * size * _DEPTH]  # a stack: low, high, low, ...
    pending: int
    specks: Annotated[Vector, lambda size: size * MOST_SPECKS]
    kinds: Annotated[Integers, lambda _size: MOST_SPECKS]
    count: int
    middle: Vector
    radius: Vector
    slopes: Matrix  # the middle of the Jacobian's bounds
    spreads: Matrix  # and their radius
    inverse: Matrix  # of `slopes`, negated and transposed
    bounded: bool  # whether those are finite
    factors: Factors


def scale(x: float, size: float) -> float:
    """What a difference in a variable is measured against, at the value x."""
    return abs(x) + _NEAR_ZERO * size


def bisect(b: Bisection, budget: int) -> bool:
    """Examine boxes. It ends when none is `pending`, or early if there is no room to go on."""
    n = b.size
    for _box in range(budget):
        if not b.pending or b.count == MOST_SPECKS or b.pending + 1 >= n * _DEPTH:
            return True
        b.pending -= 1
        top, speck = 2 * n * b.pending, True
        for i in range(n):
            low, high = b.boxes[top + 2 * i], b.boxes[top + 2 * i + 1]
            speck = speck and not _width(b, i, low, high)
            b.lowest[i] = low - _OVERLAP * scale(low, b.sizes[i])
            b.highest[i] = high + _OVERLAP * scale(high, b.sizes[i])
        if _blurred(b):
            continue
        enclose(b, b.values)
        if _excluded(b):
            continue
        pole = _unbounded(b)
        left = _krawczyk(b, top)
        if left and speck:
            _keep_speck(b, top, SIMPLE if left == 2 else POLE if pole else SINGULAR)
        elif left:
            _split(b, top)
    return False


def _width(b: Bisection, i: int, low: float, high: float) -> float:
    """How much a side needs splitting; 0 if it is as short as a speck's."""
    nearest, size = max(low, -high, 0.0), b.sizes[i]
    width = (high - low) / (nearest + size)
    return width if width > b.grain and high - low > _SPECK * scale(nearest, size) else 0.0


def _blurred(b: Bisection) -> bool:
    """Whether the box is so near a singular speck that it could only yield more of the same."""
    for k in range(b.count):
        inside = b.kinds[k] == SINGULAR
        for i in range(b.size if inside else 0):
            x = b.specks[k * b.size + i]
            blur = max(_BLUR * scale(x, b.sizes[i]), 10 * b.grain * (abs(x) + b.sizes[i]))
            inside = inside and max(b.highest[i] - x, x - b.lowest[i]) < blur
        if inside:
            return True
    return False


def _excluded(b: Bisection) -> bool:
    """Whether some equation is nowhere zero in the box, or has no value anywhere in it."""
    last = 0
    for i in range(b.size):
        last = max(last, b.results[i])
        if b.low[b.results[i]] > 0 or b.high[b.results[i]] < 0:
            return True
    for k in range(0 if b.branching else last + 1):
        if b.low[k] > b.high[k] or (b.operations[k] == LN and b.high[b.left[k]] < 0):
            return True
    return False


def _unbounded(b: Bisection) -> bool:
    """Whether some divisor in the equations can be zero in the box, or something can jump."""
    last = 0
    for i in range(b.size):
        last = max(last, b.results[i])
    for k in range(last + 1):
        divides = b.operations[k] == POWER and b.low[b.right[k]] < 0
        if jumps(b, k) or (divides and b.low[b.left[k]] <= 0 <= b.high[b.left[k]]):
            return True
    return False


def _invert(b: Bisection) -> bool:
    """Take the Jacobian's bounds from the tape, and invert their middle if that can be done."""
    n, b.bounded = b.size, False
    for i in range(n):
        for j in range(n):
            low, high = b.low[b.results[n + n * i + j]], b.high[b.results[n + n * i + j]]
            b.slopes[i][j] = (low + high) / 2
            b.spreads[i][j] = (high - low) / 2 + _ROUNDING * abs(b.slopes[i][j])
            b.inverse[i][j] = i == j
            if not 0 <= b.spreads[i][j] < inf:
                return False
    b.bounded = True
    if not factor(b.factors, 0.0, b.slopes):
        return False
    for j in range(n):
        solve(b.factors, b.inverse[j])
    return True


def _krawczyk(b: Bisection, top: int) -> int:
    """Cut a box down to where Newton's step could land from any of its points.

    Gives 0 if nothing is left, 2 if the step contracts the box into itself, and otherwise 1.
    """
    n, contracts = b.size, True
    if not _invert(b):
        return 1
    for i in range(n):
        x, b.radius[i] = (b.lowest[i] + b.highest[i]) / 2, (b.highest[i] - b.lowest[i]) / 2
        b.middle[i], b.lowest[i], b.highest[i] = x, x - _ROUNDING * abs(x), x + _ROUNDING * abs(x)
    enclose(b, b.values)
    for i in range(n):
        move = reach = noise = 0.0
        for k in range(n):
            low, high = b.low[b.results[k]], b.high[b.results[k]]
            move += b.inverse[k][i] * (low + high) / 2
            noise += abs(b.inverse[k][i]) * (high - low)
        for j in range(n):
            entry, spread = 1.0 if i == j else 0.0, 0.0
            for k in range(n):
                entry += b.inverse[k][i] * b.slopes[k][j]
                spread += abs(b.inverse[k][i]) * b.spreads[k][j]
            reach += (abs(entry) + spread) * b.radius[j]
        contracts = contracts and reach < b.radius[i] / 4 and abs(move) < 2 * b.radius[i]
        reach += noise + _ROUNDING * (abs(move) + abs(b.middle[i]))
        if abs(move) + reach < inf:
            low = max(b.boxes[top + 2 * i], b.middle[i] + move - reach)
            high = min(b.boxes[top + 2 * i + 1], b.middle[i] + move + reach)
            if low > high + _OVERLAP * scale(low, b.sizes[i]):
                return 0
            b.boxes[top + 2 * i], b.boxes[top + 2 * i + 1] = min(low, high), max(low, high)
    return 1 + contracts


def _keep_speck(b: Bisection, top: int, kind: int) -> None:
    n, same = b.size, SAME_SIMPLE if kind == SIMPLE else SAME_SINGULAR
    for i in range(n):
        b.specks[b.count * n + i] = (b.boxes[top + 2 * i] + b.boxes[top + 2 * i + 1]) / 2
    for k in range(b.count):
        near = b.kinds[k] == kind
        for i in range(n):
            x = b.specks[b.count * n + i]
            near = near and abs(x - b.specks[k * n + i]) < same * scale(x, b.sizes[i])
        if near:
            return
    b.kinds[b.count] = kind
    b.count += 1


def _most_smeared(b: Bisection, top: int) -> int:
    """The side that blurs the equations most, summed over its share of each one's blur.

    This is known as the relative smear sum.
    """
    n, side, most = b.size, 0, -1.0
    for j in range(n):
        share = 0.0
        for i in range(n):
            total = 0.0
            for k in range(n):
                total += _smear(b, top, i, k)
            share += _smear(b, top, i, j) / total if 0 < total < inf else 0.0
        if share > most and _width(b, j, b.boxes[top + 2 * j], b.boxes[top + 2 * j + 1]):
            side, most = j, share
    return side


def _smear(b: Bisection, top: int, i: int, j: int) -> float:
    steepest = abs(b.slopes[i][j]) + b.spreads[i][j]
    return steepest * (b.boxes[top + 2 * j + 1] - b.boxes[top + 2 * j])


def _split(b: Bisection, top: int) -> None:
    """Put a box back as two, cut across the side that needs it most; or as one if none does."""
    n, side, widest = b.size, 0, 0.0
    for i in range(n):
        low, high = b.boxes[top + 2 * i], b.boxes[top + 2 * i + 1]
        b.boxes[top + 2 * (n + i)], b.boxes[top + 2 * (n + i) + 1] = low, high
        if _width(b, i, low, high) > widest:
            side, widest = i, _width(b, i, low, high)
    if b.bounded and 0 < widest <= 1:
        side = _most_smeared(b, top)
    low, high, size = b.boxes[top + 2 * side], b.boxes[top + 2 * side + 1], b.sizes[side]
    cut = (low + high) / 2
    if widest > 1:
        far = sqrt((abs(low) + size) * (abs(high) + size)) - size
        cut = 0.0 if low < 0 < high else far if high > 0 else -far
    if widest:  # the half nearer to zero goes on top, so that a hard place far out hides no root
        outer = 0 if cut > 0 else 1
        b.boxes[top + 2 * side + outer] = b.boxes[top + 2 * (n + side) + 1 - outer] = cut
    b.pending += 1 + (widest > 0)
