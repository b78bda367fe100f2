"""Operators, and values as conditions."""

from __future__ import annotations

from dataclasses import replace

from lv.equations.programs import arrays
from lv.equations.programs.library.sequences import (
    repeated,
)
from lv.equations.programs.scalars import (
    FALSE,
    TRUE,
    combine,
    condition,
    is_missing,
    known,
    varies,
)
from lv.equations.programs.syntax import PYTHON
from lv.equations.programs.values import (
    Array,
    Call,
    Value,
    scalar,
    sure,
    unfollowed,
)
from lv.equations.tokens import EquationError
from lv.equations.tree import Expr
from lv.i18n import _


def truth(value: Value) -> Expr:
    """A value as a condition."""
    if isinstance(value, str | None) or (isinstance(value, Array) and value.is_list):
        return TRUE if value and getattr(value, "items", True) else FALSE
    return condition(scalar(value))


def operator(call: Call) -> Value:
    """What an operator gives."""
    op, values, language = call.name, call.args, call.run.language
    if op == "=>":
        return Array(tuple(values), is_list=True)
    a, b = sure(values[0]), sure(values[-1])
    if op == "'":
        return arrays.transposed(a, language) if isinstance(a, Array) else a
    if op in {"in", "not in"}:
        tests = [
            truth(operator(replace(call, name="==", arguments=[("", a), ("", x)])))
            for x in arrays.members(b, language)
        ]
        found = arrays.total([FALSE, *tests], "or")
        return found if op == "in" else combine("not", found)
    if op in {"==", "!="} and any(isinstance(x, str | None) for x in values):
        for value in filter(is_missing, values):
            known(scalar(value))
        return TRUE if (a == b) == (op == "==") else FALSE
    lists = [x for x in values if isinstance(x, Array) and x.is_list and language is PYTHON]
    if op == "+" and len(lists) == 2:
        return Array((*lists[0].items, *lists[1].items), is_list=True)
    if (
        op == "*"
        and len(lists) == 1
        and isinstance(count := b if a is lists[0] else a, Expr)
        and not varies(count)
    ):
        return replace(repeated(lists[0].items, count), is_list=True)
    if op == "not" and not isinstance(a, Array):
        return combine(op, truth(a))
    if op == "+" and len(values) == 1:
        return a
    if op == "BitXor":
        raise EquationError(_("In Python, ^ is not a power. Write ** for that."))
    if op not in _OPERATORS:
        raise unfollowed(_("the operator “{name}”", name=op))
    return arrays.operate(op, values, language)


_OPERATORS = set("+ - * / ^ @ @/ @^ // mod rem neg sqrt not and or < <= > >= == !=".split())  # noqa: SIM905
