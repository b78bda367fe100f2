"""Functions that make evenly spaced numbers, and arrays whose items are all alike."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

from lv.equations.programs import arrays
from lv.equations.programs.scalars import (
    STEP,
    Integer,
    combine,
    is_known,
    is_missing,
    known,
    missing,
    typed,
    varies,
)
from lv.equations.programs.syntax import JULIA, MATLAB, PYTHON, Language, R
from lv.equations.programs.values import (
    MAX_ITEMS,
    OPEN,
    Array,
    Call,
    Ramp,
    Unknown,
    Value,
    array,
    each_of,
    scalar,
    too_many_items,
    unfollowed,
)
from lv.equations.tree import ONE, ZERO, Expr, number
from lv.i18n import _


def part_of_ramp(of: Array, indices: Sequence[Value], language: Language) -> Value:
    """A slice of evenly spaced numbers, or the one at a step of a loop; otherwise None."""
    ramp, index = of.items, indices[0] if len(indices) == 1 else None
    if not isinstance(ramp, Ramp) or ramp.changed or not ramp.step:
        return None
    if isinstance(index, slice) and (part := range(ramp.size)[index]):
        return Array(Ramp(ramp[part[0]], ramp.step * part.step, len(part)), language is MATLAB)
    if isinstance(index, Expr) and STEP in index.names:
        steps = combine("-", index, number(language.first))
        return combine("+", scalar(ramp.first), combine("*", number(ramp.step), steps))
    return None


def _end(value: Value) -> Expr:
    """Where a sequence ends. A model can do without that, so it may be unknown."""
    return missing("end") if isinstance(value, Unknown) else scalar(value)


def length_of(value: Value) -> int:
    """A length. If it has no value, the array is taken to be long enough."""
    size = _end(value)
    return (
        min(max(math.floor(min(known(size), OPEN) + 1e-9), 0), OPEN)
        if is_known(size) or varies(size)
        else OPEN
    )


def _ramp(language: Language, first: Value, step: Value, count: Value) -> Array:
    start, size = scalar(first), length_of(count)
    gap = known(scalar(step)) if size > 1 else 1.0
    return arrays.vector(Ramp(number(known(start)), gap, size), language)


def inclusive(language: Language, start: Value, stop: Value, by: Value = None) -> Array:
    """The numbers from one up to and including another. R counts down if it must."""
    first, last = scalar(start), _end(stop)
    down = language is R and is_known(last) and known(last) < known(first)
    step = scalar(by) if by else number(-1 if down else 1)
    return _ramp(
        language, first, step, combine("+", combine("/", combine("-", last, first), step), ONE)
    )


def _spaced(language: Language, first: Value, last: Value, count: Value) -> Array:
    gaps = number(max(length_of(count) - 1, 1))
    return _ramp(
        language, first, combine("/", combine("-", scalar(last), scalar(first)), gaps), count
    )


def _range(call: Call) -> Value:
    if call.run.language is not PYTHON:
        first, last, count, step = call.take("start stop length step")
        return _sequence(call.run.language, first, last, step, count)
    first, last, step, dtype = call.take("start stop step dtype")
    like = typed(ZERO, integer=all(isinstance(x, Integer | None) for x in (first, last, step)))
    first, last, step = (
        (scalar(first or ZERO), _end(last), scalar(step or ONE))
        if last
        else (ZERO, _end(first), ONE)
    )
    count = combine("/", combine("-", last, first), step)
    found = _ramp(PYTHON, first, step, combine("ceil", combine("-", count, number(1e-12))))
    return arrays.of_type(found, dtype, like)


def _sequence(language: Language, first: Value, last: Value, step: Value, count: Value) -> Value:
    if count:
        return (
            _spaced(language, first or ONE, last, count)
            if last
            else _ramp(language, first or ONE, step or ONE, count)
        )
    if last is None:
        return inclusive(
            language, ONE, number(len(first.items)) if isinstance(first, Array) else scalar(first)
        )
    return inclusive(language, first or ONE, last, step)


def _linspace(call: Call) -> Value:
    first, last, count = call.take("start stop num", "dtype")
    return _spaced(
        call.run.language, first, last, count or number(100 if call.run.language is MATLAB else 50)
    )


def repeated(items: Sequence[Value], times: Value) -> Array:
    if len(items) > 1 and len(items) * length_of(times) > MAX_ITEMS:
        raise too_many_items()
    return Array(
        Ramp(items[0], 0, length_of(times)) if len(items) == 1 else tuple(items) * length_of(times)
    )


def filled(language: Language, fill: Value, sizes: Sequence[Value]) -> Value:
    sides = [
        min(length_of(x), OPEN)
        for size in sizes
        if not (is_missing(size) and "Float" in scalar(size).name)
        for x in arrays.flat(size, language)
    ]
    sides *= 2 if language is MATLAB and len(sides) == 1 else 1
    if len(sides) > 2:
        raise unfollowed(_("an array of more than two dimensions"))
    size = math.prod(sides or [0])
    items = Ramp(fill, 0, size)
    return Array(tuple(items) if size < 100 else items, sides[1] if sides[1:] else 0)


def _like(fill: Value, call: Call) -> Value:
    found, dtype = call.args[0], dict(call.arguments).get("dtype")
    if not isinstance(found, Array):
        return scalar(found) and fill
    like = arrays.of_type(arrays.numeric(found), None) if found.is_list else found
    return arrays.of_type(Array(Ramp(fill, 0, len(found.items)), found.columns), dtype, like)


def _full(call: Call) -> Value:
    shape, fill, dtype = call.take("shape fill_value dtype")
    return arrays.of_type(array(filled(PYTHON, fill, [shape])), dtype, fill)


def _zeros(fill: Value, call: Call) -> Value:
    if call.run.language is PYTHON:
        shape, dtype = call.take("shape dtype")
        return arrays.of_type(array(filled(PYTHON, fill, [shape])), dtype)
    for kind in call.args:
        if isinstance(kind, str):  # such as MATLAB's int32, with which all arithmetic is rounded
            raise call.unread(kind)
    return filled(call.run.language, fill, call.args)


FUNCTIONS: dict[str, Callable[[Call], Value]] = {
    **each_of("range arange", _range),
    **each_of("linspace LinRange", _linspace),
    **each_of("seq", lambda call: _sequence(R, *call.take("from to by length.out"))),
    **each_of("zeros numeric", partial(_zeros, ZERO)),
    **each_of("empty nan NaN", partial(_zeros, None)),
    **each_of("zeros_like zero empty_like similar", partial(_like, ZERO)),
    "ones": partial(_zeros, ONE),
    "seq_len": lambda call: inclusive(JULIA, ONE, scalar(*call.take("length.out"))),
    "vector": lambda call: filled(R, ZERO, call.take("mode length")[1:]),
    "full": _full,
    "fill": lambda call: filled(JULIA, call.args[0], call.args[1:]),
    "rep": lambda call: repeated(array((x := call.take("x times"))[0]).items or [None], x[1]),
}
