"""Functions of lists, dictionaries and named vectors, and those that go through them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from lv.equations.programs import arrays
from lv.equations.programs.scalars import (
    FALSE,
    TRUE,
    is_missing,
    known,
    missing,
    name_of,
)
from lv.equations.programs.syntax import MATLAB, R
from lv.equations.programs.values import (
    Array,
    Call,
    Ramp,
    Value,
    Zipped,
    array,
    each_of,
    misfit,
    scalar,
    sure,
    whole,
)
from lv.equations.tree import number


def key(value: Value) -> str:
    """A value as the name of an item."""
    return value if isinstance(value, str) else f"{known(scalar(value)):g}"


def listed(pairs: Sequence[tuple[str, Value]], *, is_list: bool) -> Array:
    """Values as an array, with their keys if any has one."""
    names, items = tuple(name for name, _value in pairs), tuple(value for _name, value in pairs)
    return Array(
        items, names=names * any(names), is_list=is_list or any(isinstance(x, Array) for x in items)
    )


def _joined(call: Call) -> Value:
    """R's c, which keeps the names of what it joins."""
    pairs = list[tuple[str, Value]]()
    is_list = any(isinstance(value, Array) and value.is_list for _key, value in call.arguments)
    if (
        len(call.arguments) == 1
        and isinstance(only := call.arguments[0][1], Array)
        and isinstance(only.items, Ramp)
    ):
        return Array(only.items)
    for name, value in call.arguments:
        inner = value if isinstance(value, Array) else Array(() if value is None else (value,))
        items = list(inner.items) if inner.is_list else arrays.flat(inner, call.run.language)
        for k, item in enumerate(items):
            own = inner.names[k] if inner.names else ""
            pairs.append(
                (
                    name
                    if len(items) == 1 and name
                    else f"{name}{'.' + own if own else k + 1}"
                    if name
                    else own,
                    item,
                )
            )
    return listed(pairs, is_list=is_list and call.name == "c")


def _record(call: Call) -> Value:
    """A list, a dictionary or a structure."""
    language, args = call.run.language, call.args
    if language is MATLAB:
        return listed(
            [(key(k), x) for k, x in zip(args[::2], args[1::2], strict=False)], is_list=True
        )
    if call.name == "data.frame":  # which repeats a single value down its column
        rows = max((len(x.items) for _key, x in call.arguments if isinstance(x, Array)), default=1)
        return listed([(name, _column(x, rows)) for name, x in call.arguments], is_list=True)
    if language is R:
        return listed(call.arguments, is_list=True)
    if call.name in {"list", "tuple"}:
        return Array(arrays.members(args[0], language) if args else (), is_list=True)
    if call.name == "dict" and args:
        source = array(args[0])
        args = [Array(pair) for pair in zip(source.names, source.items, strict=False)] or list(
            source.items
        )
    pairs = dict[str, Value]()
    for name, value in (
        [*(("", x) for x in args), *(x for x in call.arguments if x[0])]
        if call.name == "dict"
        else call.arguments
    ):
        label, item = (name, value) if name else array(value).items
        pairs[name_of(scalar(label).name) if is_missing(label) else key(label)] = item
    return listed([*pairs.items()], is_list=True)


def _column(value: Value, rows: int) -> Value:
    items = value.items if isinstance(value, Array) else (value,)
    return Array(Ramp(items[0], 0, rows)) if len(items) == 1 < rows else value


def _update(call: Call) -> Value:
    into = array(call.args[0])
    pairs = dict(zip(into.names, into.items, strict=False))
    for source in map(array, call.args[1:]):
        pairs |= dict(zip(source.names, source.items, strict=False))
    found = listed(
        [*(pairs | {name: x for name, x in call.arguments if name}).items()], is_list=True
    )
    return call.run.memory.become(into, found) if call.name == ".update" else found  # type: ignore[func-returns-value]


def _push(call: Call) -> Value:
    into, item = call.take("list item")
    found = array(into)
    call.run.memory.become(found, replace(found, items=(*found.items, item)))
    return found


def _get(call: Call) -> Value:
    table, name, default = call.take("table key default")
    names = array(table).names
    return (
        missing(key(name))
        if is_missing(table)
        else array(table).items[names.index(key(name))]
        if key(name) in names
        else default
    )


def renamed(value: Value, names: Value) -> Array:
    found, keys = array(value), tuple(map(key, array(names).items))
    if len(keys) != len(found.items):
        raise misfit()
    return replace(found, names=keys)


def _mapped(call: Call) -> Value:
    source, function, *others = call.args
    source, function = (function, source) if call.run.language is not R else (source, function)
    extra = [*(("", x) for x in others), *(pair for pair in call.arguments if pair[0])]
    members = arrays.members(source, call.run.language)
    results = (call.run.call(function, replace(call, arguments=[("", x), *extra])) for x in members)
    return listed([("", result) for result in results], is_list=call.name == "lapply")


def _zipped(call: Call) -> Value:
    lists = [arrays.members(x, call.run.language) for x in call.args]
    if call.name == "enumerate":
        lists = [
            Ramp(
                number(whole(call.args[1]) if call.args[1:] else call.run.language.first),
                1,
                len(lists[0]),
            ),
            lists[0],
        ]
    return Array(Zipped(lists))


def _feval(call: Call) -> Value:
    return call.run.call(call.args[0], replace(call, arguments=call.arguments[1:]))


FUNCTIONS: dict[str, Callable[[Call], Value]] = {
    **each_of("c SVector ComponentArray ComponentVector LVector", _joined),
    **each_of("list tuple dict Dict struct data.frame", _record),
    **each_of(".update merge", _update),
    **each_of(".append push!", _push),
    **each_of("sapply lapply map", _mapped),
    **each_of("zip enumerate", _zipped),
    **each_of("is.null isnothing", lambda call: TRUE if sure(call.take("x")[0]) is None else FALSE),
    "names": lambda call: Array(array(call.args[0]).names),
    "setNames": lambda call: renamed(*call.take("object nm")),
    ".values": lambda call: Array(array(call.args[0]).items, is_list=True),
    ".items": lambda call: Array(
        tuple(
            Array(x, is_list=True)
            for x in zip(array(call.args[0]).names, array(call.args[0]).items, strict=False)
        ),
        is_list=True,
    ),
    "get": _get,
    "rkMethod": lambda call: call.take("method")[0],
    "deal": lambda call: Array(tuple(call.args), is_list=True),
    "feval": _feval,
}
