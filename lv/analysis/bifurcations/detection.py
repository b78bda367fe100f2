"""Classify the changes that a continuation found, from the equilibria just to each side of them."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lv.analysis.bifurcations import Bifurcation
from lv.analysis.bifurcations.continuation import MARGIN, RESOLUTION, Continuation, Face, Point
from lv.jobs import Job

MAX_CHANGES = 200  # each costs four more solutions of every face that it touches
# From this many times as far away, points that meet linearly are as many times as far apart, and
# those that meet on a parabola are the square root of that.
_FURTHER = 4
_PARABOLIC, _LINEAR = 1.5, 3.0  # thresholds a little under those ratios, 2 and 4
_CLOSE = 0.5  # a `Continuation.distance`; points further apart are taken to be unrelated

_Pairs = dict[Point, Point]
_Event = tuple[str, tuple[float, ...], list[Point]]  # the kind, the state, and the points involved


class _Side(NamedTuple):
    """The points near a change on one side, each with its place further out on its branch."""

    points: list[Point]
    further: _Pairs


def classify_changes(
    continuation: Continuation, changes: Sequence[tuple[float, Face]]
) -> Job[list[Bifurcation]]:
    """The bifurcations among some changes, each a value and a face, given in order.

    The continuation's samples around each change are replaced by one on either side, whose points
    refer to the bifurcation in `before` or `after`.
    """
    clusters: list[list[tuple[float, Face]]] = []
    for value, present in changes:
        if not clusters or value - clusters[-1][-1][0] > MARGIN * continuation.scale(value):
            clusters.append([])
        clusters[-1].append((value, present))
    found: list[Bifurcation] = []
    for cluster in clusters[:MAX_CHANGES]:
        first, last = cluster[0][0], cluster[-1][0]
        scale = continuation.scale(first)
        # Digits beyond the precision of the search would be noise.
        digits = -math.ceil(math.log10(max(RESOLUTION * scale, last - first, 1e-300)))
        value = round((first + last) / 2, digits) + 0.0
        margin = max(MARGIN * scale, 4 * (last - first))
        if not continuation.parameter.low <= value <= continuation.parameter.high:
            continue
        left, right = _Side([], {}), _Side([], {})
        for present in sorted({f for _value, f in cluster}):
            samples = continuation.samples[present]
            for near in [v for v in samples if abs(v - value) <= margin]:
                del samples[near]
            for side, offset in ((left, -margin), (right, margin)):
                points = yield from continuation.solve(present, value + offset)
                samples[value + offset] = points
                outer = yield from continuation.solve(present, value + _FURTHER * offset)
                side.points.extend(points)
                side.further.update(_paired(continuation, points, outer))
        events = [*_hopfs(continuation, left, right), *_collisions(continuation, left, right)]
        for kind, state, members in events:
            found.append(point := Bifurcation(kind, value, state))
            for member in members:
                if member in left.points:
                    member.after = point
                else:
                    member.before = point
    return found


def _paired(continuation: Continuation, inner: list[Point], outer: list[Point]) -> _Pairs:
    """Pair the points off, the closest first, keeping to their stability where that is possible."""
    pairs = sorted(
        itertools.product(inner, outer),
        key=lambda pair: (pair[0].signs != pair[1].signs, continuation.distance(*pair)),
    )
    found: _Pairs = {}
    for a, b in pairs:
        if a not in found and b not in found.values() and continuation.distance(a, b) < _CLOSE:
            found[a] = b
    return found


def _midpoint(a: Point, b: Point) -> tuple[float, ...]:
    return tuple((x + y) / 2 for x, y in zip(a.state, b.state, strict=True))


def _damping(point: Point) -> float:
    """The real part of the complex pair that is nearest to the imaginary axis."""
    return min((z.real for z in point.eigenvalues if z.imag), key=abs, default=0.0)


def _hopfs(continuation: Continuation, left: _Side, right: _Side) -> Iterator[_Event]:
    """Hopf bifurcations: a complex pair of eigenvalues crosses the imaginary axis."""
    for b, a in continuation.links(left.points, right.points).items():
        if abs(a.signs[0] - b.signs[0]) >= 2 and _damping(a) * _damping(b) < 0:
            # At a pole or a corner the real part jumps across zero instead of passing through it.
            outer = ((a, left.further.get(a, a)), (b, right.further.get(b, b)))
            if all(_PARABOLIC * abs(_damping(p)) < abs(_damping(q)) for p, q in outer):
                yield "hopf", _midpoint(a, b), [a, b]


def _collisions(continuation: Continuation, left: _Side, right: _Side) -> Iterator[_Event]:
    """Folds, pitchforks and transcritical bifurcations: equilibria close in on each other."""
    named: set[Point] = set()
    for side, other in ((left, right), (right, left)):
        closing = {}
        for a, b in itertools.combinations(side.further, 2):
            if 0 < (gap := continuation.distance(a, b)) < _CLOSE:
                ratio = continuation.distance(side.further[a], side.further[b]) / gap
                if ratio > _PARABOLIC:
                    closing[a, b] = gap, ratio
        for (a, b), (gap, ratio) in sorted(closing.items(), key=lambda item: -item[1][0]):
            if a in named or b in named:
                continue
            group = [p for p in side.points if p in (a, b) or {(a, p), (p, a)} & closing.keys()]
            # Across the change, a branch moves about as far as it does to its outer sample.
            reach = gap + 2 * max(continuation.distance(p, side.further[p]) for p in group)
            beyond = [q for q in other.points if continuation.distance(a, q) < reach]
            through = [(p, q) for p in group for q in beyond if p.face == q.face]
            if through:
                p, q = min(through, key=lambda pair: continuation.distance(*pair))
                if all(p.signs == q.signs for p, q in through):
                    continue
                forked = math.isclose(ratio, math.sqrt(_FURTHER), rel_tol=0.05)
                kind, state = "pitchfork" if forked else "transcritical", _midpoint(p, q)
            elif ratio < _LINEAR and a.face == b.face:
                kind, state = "fold", _midpoint(a, b)
            else:
                continue
            named.update(group, beyond)
            yield kind, state, [*group, *beyond]
