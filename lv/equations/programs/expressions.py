"""Works out literals, names, operators and lists."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from lv.equations.programs import arrays
from lv.equations.programs.indexing import element
from lv.equations.programs.library.calls import undefined
from lv.equations.programs.library.operators import operator, truth
from lv.equations.programs.library.records import listed
from lv.equations.programs.library.sequences import inclusive
from lv.equations.programs.scalars import (
    known,
    typed,
)
from lv.equations.programs.syntax import MATLAB, PYTHON, Node
from lv.equations.programs.values import (
    Array,
    Call,
    Function,
    Halt,
    Scope,
    Unknown,
    Value,
    array,
    unfollowed,
    whole,
)
from lv.equations.tokens import EquationError
from lv.equations.tree import number
from lv.i18n import _

if TYPE_CHECKING:
    from lv.equations.programs.evaluator import Evaluator, Rule


def _number(run: Evaluator, node: Node, _scope: Scope) -> Value:
    return typed(number(float(node.text)), integer=run.language is PYTHON and node.text.isdigit())


def _string(run: Evaluator, node: Node, _scope: Scope) -> Value:
    return node.text


def _keyword(run: Evaluator, node: Node, scope: Scope) -> Value:
    return run.value(node.parts[0], scope)


def _spread(run: Evaluator, _node: Node, _scope: Scope) -> Value:
    raise unfollowed(_("unpacking with * or ... outside a call or a list"))


def looked_up(run: Evaluator, node: Node, scope: Scope) -> Value:
    holder = next(scope.holders(node.text), None)
    return holder.slots[node.text] if holder else undefined(node.text, run.language)


def _name(run: Evaluator, node: Node, scope: Scope) -> Value:
    found = looked_up(run, node, scope)
    if run.language is MATLAB and isinstance(found, Function) and found.node.text == node.text:
        return run.call(found, Call(run, node.text, node.place, ()))
    return found


def _unreadable(run: Evaluator, node: Node, scope: Scope) -> Value:
    unknown = Unknown(node.place.error(node.text))
    if any(f"{name}(" in node.place.text.replace(" (", "(") for name in run.special):
        raise Halt(unknown.error, harmless=True)
    run.spoil([part.text for part in node.parts], unknown, scope)
    return unknown


def _operator(run: Evaluator, node: Node, scope: Scope) -> Value:
    op, values = node.text, [run.value(node.parts[0], scope)]
    if op in {"&&", "||"}:
        with suppress(EquationError):
            if bool(known(truth(values[0]))) == (op == "||"):
                return values[0]
        op = "and" if op == "&&" else "or"
    values += [run.value(part, scope) for part in node.parts[1:]]
    if op == "+" and values[1:] and all(isinstance(x, Array) and x.is_list for x in values):
        return run.charged(operator(Call(run, op, node.place, [("", x) for x in values])))
    for k, (value, part) in enumerate(zip(values, node.parts, strict=True)):
        if (
            run.tracing
            and isinstance(value, Array)
            and isinstance(value.items, tuple)
            and value.items[1:]
        ):
            run.uses_whole([value])
            values[k] = replace(
                value,
                items=tuple(element(run, value, j, part, scope) for j in range(len(value.items))),
            )
    run.uses_whole(values)
    call = Call(run, op, node.place, [("", value) for value in values])
    return run.charged(run.special.get(op, operator)(call))


def _range(run: Evaluator, node: Node, scope: Scope) -> Value:
    return inclusive(run.language, *(run.value(part, scope) for part in node.parts))


def _slice(run: Evaluator, node: Node, scope: Scope) -> Value:
    ends = [run.value(part, scope) for part in node.parts] or [None] * 3
    low, high, step = (None if end is None else whole(end) for end in ends)
    return slice(low, high, step or None)


def arguments(run: Evaluator, nodes: Sequence[Node], scope: Scope) -> list[tuple[str, Value]]:
    """The value of each argument with its keyword, if it has one. Lists are spread out."""
    found = list[tuple[str, Value]]()
    for node in nodes:
        if node.kind == "keyword":
            found.append((node.text, run.value(node.parts[0], scope)))
        elif node.kind == "spread" or (node.text == "..." and node.kind == "name"):
            items = array(run.value(node.parts[0] if node.parts else node, scope))
            keys = items.names if node.text else ()
            values = items.items if keys else arrays.members(items, run.language)
            found += [(keys[k] if keys else "", value) for k, value in enumerate(values)]
        else:
            found.append(("", run.value(node, scope)))
    return found


def _list(run: Evaluator, node: Node, scope: Scope) -> Value:
    return listed(run.arguments(node.parts, scope), is_list=bool(node.text))


def _rows(run: Evaluator, node: Node, scope: Scope) -> Value:
    rows = [[value for _key, value in run.arguments(row.parts, scope)] for row in node.parts]
    if [len(row) for row in rows] == [1]:
        return rows[0][0]
    if any(isinstance(x, Array) and x.is_list for row in rows for x in row):
        return Array(tuple(x for row in rows for x in row), is_list=True)
    return run.charged(arrays.stacked(rows, run.language))


def _each(run: Evaluator, node: Node, scope: Scope) -> Value:
    item, target, source, *tests = node.parts
    inner, items = Scope(scope, varying=frozenset(target.targets())), []
    for member in arrays.members(run.value(source, scope), run.language):
        run.store(target, member, inner)
        if all(known(truth(run.value(test, inner))) for test in tests):
            items.append(run.value(item, inner))
    return Array(tuple(items), is_list=run.language is PYTHON)


RULES: dict[str, Rule] = {
    "number": _number,
    "string": _string,
    "keyword": _keyword,
    "spread": _spread,
    "handle": looked_up,
    "name": _name,
    "unreadable": _unreadable,
    "operator": _operator,
    "range": _range,
    "slice": _slice,
    "list": _list,
    "rows": _rows,
    "each": _each,
}
