"""Forms that take their arguments as they are written: R's with, and Julia's macros."""

from __future__ import annotations

from itertools import zip_longest
from typing import TYPE_CHECKING

from lv.equations.programs import arrays
from lv.equations.programs.library.records import renamed
from lv.equations.programs.syntax import Node, R
from lv.equations.programs.values import (
    Scope,
    Value,
    array,
    sure,
    unfollowed,
)
from lv.i18n import _

if TYPE_CHECKING:
    from lv.equations.programs.evaluator import Evaluator


def replace_part(run: Evaluator, target: Node, value: Value, scope: Scope) -> None:
    """R's assignment to a call, as in names(x) <- …."""
    function, source = target.parts[:2]
    if function.text == "names":
        run.store(source, renamed(run.value(source, scope), value), scope)
    elif function.text == "diag":
        of = array(run.value(source, scope))
        items = arrays.flat(value, R) * of.shape[0]
        run.store(
            source, arrays.stored(of, {(k, k): items[k] for k in range(of.shape[0])}, R), scope
        )
    elif function.text not in {"colnames", "rownames", "dimnames"}:
        raise unfollowed(_("an assignment to “{name}”", name=f"{function.text[:40]}(…)"))


def _with(run: Evaluator, node: Node, scope: Scope) -> Value:
    """R's with and attach, which make variables of the items of a list."""
    source, *_others, body = sorted(
        [*node.parts[1:], *node.parts[-1:]], key=lambda x: x.text == "expr"
    )
    data, body = run.value(source, scope), body.parts[0] if body.kind == "keyword" else body
    inner = Scope(scope, varying=scope.varying) if node.parts[2:] else scope
    found = array(data)
    for name, item in zip_longest(found.names, found.items):
        if not name:
            sure(item)  # it might hold any name
    for name, item in reversed([*zip(found.names, found.items, strict=False)]):
        if name:
            run.bind(name, item, Scope() if inner is scope and name in scope.slots else inner)
    return (
        run.result_of(body if body.kind == "block" else body.made("block", body), inner)
        if node.parts[2:]
        else None
    )


LAZY = {"with": _with, "attach": _with}


def macro(run: Evaluator, node: Node, scope: Scope) -> Value:
    """Julia's macros. Most only tell the compiler or the reader something about their argument."""
    if not node.parts:
        return None
    last = node.parts[-1]
    if node.text == "@unpack" and last.kind == "assign":
        names = (last.made("keyword", last.made("name", text=x)) for x in last.parts[0].targets())
        last = last.made("assign", last.made("list", *names), last.parts[1])
    elif node.text == "@.":
        last = _dotted(last)
    elif node.text in {"@view", "@views"}:
        run.viewing = True
        found, run.viewing = run.value(last, scope), False
        return found
    return run.value(last, scope)


def _dotted(node: Node) -> Node:
    """Code in which every operator acts on each item."""
    text = {"operator": {"@": "*", "@/": "/", "@^": "^"}.get(node.text, node.text), "assign": ".="}
    return node.made(node.kind, *map(_dotted, node.parts), text=text.get(node.kind, node.text))
