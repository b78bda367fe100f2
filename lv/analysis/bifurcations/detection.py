"""Finds the changes along each curve of equilibria, and names those that are bifurcations."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lv.analysis.bifurcations import Bifurcation
from lv.analysis.bifurcations.curves import ExtendedSpace, Node, ends, scale
from lv.dynamics.generations import Generations

_TOGETHER = 3e-4  # how far along a curve rounding can blur a pitchfork's tip, or a zero eigenvalue
_CLEAR = 1e-5  # how far to each side a change is examined
_MEETING = 3e-3  # of each variable's size: changes on two curves that are this close are one
_OSCILLATIONS = {"hopf", "neimark-sacker", "period-doubling"}
_NAMED = {*_OSCILLATIONS, "fold"}


class Change(NamedTuple):
    """Something that happens on a curve, from its point number `first` to number `last`.

    The kind is one of `_NAMED`; "crossing" if only its stability changes, and "tip" if it only
    turns back, both of which need another curve; or "end".
    """

    kind: str
    curve: int
    first: int
    last: int
    node: Node


def changes(space: ExtendedSpace, nodes: Sequence[Node], curve: int) -> Iterator[Change]:
    """The changes along one curve, which has the number `curve`."""
    stretches: list[list[int]] = []
    for k in range(1, len(nodes)):
        if nodes[k - 1].signature != nodes[k].signature:
            if stretches and _blurred(space, nodes[stretches[-1][1]], nodes[k - 1]):
                stretches[-1][1] = k
            else:
                stretches.append([k - 1, k])
    for first, last in stretches:
        inside = nodes[first : last + 1]
        middle = min(inside, key=lambda n: max(space.gap(n, inside[0]), space.gap(n, inside[-1])))
        before, after = _clear(space, nodes, first, -1), _clear(space, nodes, last, 1)
        # What changes right at a curve's end is part of that end.
        apart = min(space.gap(middle, nodes[before]), space.gap(middle, nodes[after]))
        if apart > _CLEAR / 10 and (kind := _kind(nodes[before], middle, nodes[after])):
            # Beside an unstable point, absent species could swing only by going below zero.
            unstable = nodes[before].signs[0] and nodes[after].signs[0]
            if kind in _OSCILLATIONS and unstable and not space.swings_within(middle):
                continue
            if kind == "hopf" and isinstance(space.problem.system, Generations):
                kind = "neimark-sacker"
            yield Change(kind, curve, min(before + 1, first), max(after - 1, last), middle)
    low, high = ends(space.parameter)
    for k, way in ((0, 1), (len(nodes) - 1, -1)) if nodes[0] is not nodes[-1] else ():
        node, inner = nodes[k], _clear(space, nodes, k, way)
        if min(node.value - low, high - node.value) > 1e-6 * scale(space.parameter, node.value):
            first, last = sorted((k, inner - way))
            # Right beside another curve a tangent is unsure, so one from further in is used.
            tangent, further = nodes[inner].tangent, nodes[_clear(space, nodes, inner, way, 100)]
            # Toward the tip of a parabola, the parameter's share of the tangent fades.
            kind = "tip" if abs(tangent[-1]) < abs(further.tangent[-1]) / 5 else "end"
            yield Change(kind, curve, first, last, replace(node, tangent=tangent))


def _blurred(space: ExtendedSpace, a: Node, b: Node) -> bool:
    """Whether the stretch between two changes may be only rounding error, so that they are one."""
    gap, rise = space.gap(a, b), abs(space.offset(a.place, b.place)[-1])
    return gap < _TOGETHER and (gap < 3 * _CLEAR or rise < gap / 100 or a.signs[1] > 0)


def _clear(space: ExtendedSpace, nodes: Sequence[Node], k: int, way: int, times: float = 1) -> int:
    """The number of the first point, going one way from number k, that is clear of it."""
    numbers = range(k, len(nodes) if way > 0 else -1, way)
    return next((j for j in numbers if space.gap(nodes[k], nodes[j]) > times * _CLEAR), numbers[-1])


def _damping(node: Node) -> float:
    """The real part of the complex pair that is nearest to the imaginary axis."""
    return min((z.real for z in node.eigenvalues if z.imag), key=abs, default=0.0)


def _kind(before: Node, middle: Node, after: Node) -> str | None:
    turned = before.signature[-1] != after.signature[-1]
    if before.signs == after.signs:
        return "tip" if turned else None
    if turned:
        return "fold"
    if min(middle.eigenvalues, key=lambda z: abs(z.real), default=0j).imag == math.pi:
        return "period-doubling" if abs(_damping(middle)) < _CLEAR else None
    dampings = _damping(before), _damping(after)
    if abs(before.signs[0] - after.signs[0]) >= 2 and math.prod(dampings) < 0:
        # At a pole or a corner the real part jumps across zero instead of passing through it.
        return "hopf" if abs(_damping(middle)) < min(map(abs, dampings)) / 2 else None
    return "crossing"


def name_changes(found: Sequence[Change], space: ExtendedSpace) -> dict[Bifurcation, list[Change]]:
    """The bifurcations in the range, in order, with the changes that make up each.

    A crossing that no other curve shares is not one: a line of equilibria, or a pole, lies there.
    """
    meetings: list[list[Change]] = []
    for change in sorted(found, key=lambda c: (c.kind != "crossing", c.node.value)):
        near = (m for m in meetings if _meet(m[0], change, space))
        if meeting := next(near, None):
            meeting.append(change)
        else:
            meetings.append([change])
    named, parameter = {}, space.parameter
    for meeting in meetings:
        node = meeting[0].node
        # Digits beyond the precision of the search would be noise.
        value = round(node.value, -math.ceil(math.log10(1e-7 * scale(parameter, node.value))))
        if (kind := _name(meeting)) and parameter.low <= value <= parameter.high:
            pairs = zip(node.state, space.sizes, strict=True)
            state = tuple(x if abs(x) > 1e-7 * size else 0.0 for x, size in pairs)
            named[Bifurcation(kind, value + 0.0, state)] = meeting
    return dict(sorted(named.items(), key=lambda item: item[0][1:]))


def _meet(a: Change, b: Change, space: ExtendedSpace) -> bool:
    triples = zip(a.node.state, b.node.state, space.sizes, strict=True)
    return (
        (a.kind in _OSCILLATIONS) == (b.kind in _OSCILLATIONS)
        and not (a.curve == b.curve and {a.kind, b.kind} <= _NAMED)
        and abs(a.node.value - b.node.value) < 1e-4 * scale(space.parameter, a.node.value)
        and all(abs(x - y) < _MEETING * (abs(x) + size) for x, y, size in triples)
    )


def _name(meeting: Sequence[Change]) -> str | None:
    first, *others = meeting
    if first.kind == "crossing":
        forked = any(change.kind == "tip" for change in others)
        return "pitchfork" if forked else "transcritical" if others else None
    if named := next((c.kind for c in meeting if c.kind in _NAMED), None):
        return named
    # At a corner of the equations, two curves can come from one side and end together.
    sides = {(c.node.tangent[-1] > 0) == bool(c.first) for c in meeting}
    return "fold" if len(meeting) == 2 and len(sides) == 1 and first.kind == "end" else None
