"""The languages' own functions and constants, as far as models use them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING

from lv.equations.programs import arrays
from lv.equations.programs.scalars import (
    FALSE,
    STEP,
    TRUE,
    E,
    combine,
    condition,
    is_condition,
    is_known,
    is_missing,
    known,
    missing,
    name_of,
    varies,
)
from lv.equations.programs.syntax import JULIA, MATLAB, PYTHON, Language, Node, R
from lv.equations.programs.values import (
    MAX_ITEMS,
    OPEN,
    Array,
    Call,
    Ramp,
    Scope,
    Unknown,
    Value,
    Zipped,
    array,
    merged,
    misfit,
    scalar,
    sure,
    too_many_items,
    unfollowed,
    whole,
)
from lv.equations.tokens import EquationError
from lv.equations.tree import ONE, PI, ZERO, Expr, number, symbol
from lv.i18n import _

if TYPE_CHECKING:
    from lv.equations.programs.evaluator import Evaluator

_CONSTANTS: dict[str, Value] = {
    **dict.fromkeys(("pi", "π"), symbol(PI)),
    **dict.fromkeys(("True", "TRUE", "true"), TRUE),
    **dict.fromkeys(("False", "FALSE", "false"), FALSE),
    **dict.fromkeys(("None", "NULL", "nothing", "NA", "NaN", "nan", "undef"), None),
    **dict.fromkeys(("inf", "Inf"), number(math.inf)),
    "ℯ": E,
    "__name__": "__main__",
}
_OWN_CONSTANTS = {R: {"T": TRUE, "F": FALSE}, MATLAB: {"eps": number(2**-52)}}
_DRAWS = re.compile(
    r"rand[ni]?|random|randint|r(?:norm|unif|pois|binom|exp|gamma|beta|lnorm|multinom|nbinom)"
    r"|\w+rnd"
    r"|uniform|normal|gauss|lognormal|poisson|binomial|exponential|multinomial|choice|sample|rvs"
)
# These change variables that they do not name, or change their first argument.
_CHANGING_ALL = {"eval", "exec", "assign", "load", "list2env", "parse", "evalin", "assignin"}
_CHANGING_FIRST = re.compile(r"\..*|.*!|fill_diagonal|put|putmask|place|copyto|shuffle|setattr")
_READING_ONLY = re.compile(r"\.(?:plot|format|mean|index|count|to_\w+)|(?:plot|scatter|[xy]label)!")
KEEPING_HISTORY = {"len", "length", "numel", ".append", "push!", "append", "c", "rbind", "size"}


def stops_early() -> str:
    """The note on a condition that only ends a run."""
    return _("Line {line} watches for a condition, at which the code may stop. lv runs on.")


def is_a_draw(name: str) -> bool:
    """Whether a function gives random numbers."""
    return bool(_DRAWS.fullmatch(name))


def is_a_step(name: str) -> bool:
    """Whether a name is one that people give to a step of time."""
    return bool(
        re.fullmatch(r"h|(?:[dδ]|delta)[_.]?t|(?:t|time)?[_.]?step(?:[_.]?size)?", name.lower())
    )


def undefined(name: str, language: Language, module: str = "") -> Value:
    """What a name stands for that the program has not assigned."""
    if name == "e" and module in {"np", "numpy", "math", "sp", "scipy"}:
        return E
    if language is MATLAB and name in {"rand", "randn"}:
        return _refuse_draw
    return (_CONSTANTS | _OWN_CONSTANTS.get(language, {})).get(name, missing(name))


def _refuse_draw(call: Call) -> Value:
    problem = _(
        "“{name}” draws random numbers, which lv does not read from code. Put a number there, "
        "and use Chance."
    )
    raise call.place.error(problem.format(name=call.name))


def called(call: Call) -> Value:
    """A call of a library's function. One that lv does not know spoils what it might change."""
    name = call.name.lstrip(".")
    if function := FUNCTIONS.get(call.name) or FUNCTIONS.get(name):
        with_error = partial(_spoiling, call) if _CHANGING_FIRST.fullmatch(call.name) else None
        try:
            return function(call)
        except EquationError as error:
            if with_error:
                with_error(Unknown(error if error.placed else call.place.error(error.problem)))
            raise
    if is_a_draw(name):
        return _refuse_draw(replace(call, name=name))
    problem = _(
        "The model depends on “{name}”, which lv cannot work out. Put a number or a formula in "
        "its place."
    )
    cause = next(
        (
            x
            for _key, x in call.arguments
            if isinstance(x, Unknown) and (name != call.name or call.run.is_result(x))
        ),
        None,
    )
    unknown = cause or Unknown(call.place.error(problem.format(name=name[:40])))
    _spoiling(call, unknown)
    return unknown


def _spoiling(call: Call, unknown: Unknown) -> None:
    run = call.run
    if call.name in _CHANGING_ALL - {"eval" if run.language is R else "parse"}:
        run.spoil(
            [x for x, value in run.top.slots.items() if isinstance(value, Expr | Array)],
            unknown,
            run.top,
        )
    changes = _CHANGING_FIRST.fullmatch(call.name) and not _READING_ONLY.fullmatch(call.name)
    for key, value in call.arguments:
        if isinstance(value, Array) and (
            key == "out" or (changes and value is call.arguments[0][1])
        ):
            run.memory.spoil(value, "items", unknown)


def truth(value: Value) -> Expr:
    """A value as a condition."""
    if isinstance(value, str | None) or (isinstance(value, Array) and value.is_list):
        return TRUE if value and getattr(value, "items", True) else FALSE
    return condition(scalar(value))


def key(value: Value) -> str:
    """A value as the name of an item."""
    return value if isinstance(value, str) else f"{known(scalar(value)):g}"


def listed(pairs: Sequence[tuple[str, Value]], *, is_list: bool) -> Array:
    """Values as an array, with their keys if any has one."""
    names, items = tuple(name for name, _value in pairs), tuple(value for _name, value in pairs)
    return Array(
        items, names=names * any(names), is_list=is_list or any(isinstance(x, Array) for x in items)
    )


def extent(run: Evaluator, of: Array, axis: int | None = None) -> Expr:
    """The length of an array, or of one side. One that a loop adds to grows with its steps."""
    size = number(len(of.items) if axis is None else of.shape[min(axis, 1)])
    grows = run.recurrence and run.recurrence.grows(of, axis)
    return combine("+", size, symbol(STEP)) if grows else size


def varying_mask(indices: Sequence[Value]) -> Array | None:
    """An index such as y < 0, which picks other items as the model runs."""
    mask = array(indices[0])
    fits = (
        len(indices) == 1 and isinstance(mask.items, tuple) and all(map(is_condition, mask.items))
    )
    return mask if fits and any(varies(scalar(item)) for item in mask.items) else None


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


# Operators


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
        return replace(_repeated(lists[0].items, count), is_list=True)
    if op == "not" and not isinstance(a, Array):
        return combine(op, truth(a))
    if op == "+" and len(values) == 1:
        return a
    if op not in _OPERATORS:
        raise unfollowed()
    return arrays.operate(op, values, language)


_OPERATORS = set("+ - * / ^ @ @/ @^ // mod rem neg sqrt not and or < <= > >= == !=".split())  # noqa: SIM905


# Sequences


def _end(value: Value) -> Expr:
    """Where a sequence ends. A model can do without that, so it may be unknown."""
    return missing("end") if isinstance(value, Unknown) else scalar(value)


def _count(value: Value) -> int:
    """A length. If it has no value, the array is taken to be long enough."""
    size = _end(value)
    return (
        min(max(math.floor(min(known(size), OPEN) + 1e-9), 0), OPEN)
        if is_known(size) or varies(size)
        else OPEN
    )


def _ramp(language: Language, first: Value, step: Value, count: Value) -> Array:
    start, size = scalar(first), _count(count)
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
    gaps = number(max(_count(count) - 1, 1))
    return _ramp(
        language, first, combine("/", combine("-", scalar(last), scalar(first)), gaps), count
    )


def _range(call: Call) -> Value:
    if call.run.language is not PYTHON:
        first, last, count, step = call.take("start stop length step")
        return _sequence(call.run.language, first, last, step, count)
    first, last, step = call.take("start stop step", "dtype")
    first, last, step = (
        (scalar(first or ZERO), _end(last), scalar(step or ONE))
        if last
        else (ZERO, _end(first), ONE)
    )
    count = combine("/", combine("-", last, first), step)
    return _ramp(PYTHON, first, step, combine("ceil", combine("-", count, number(1e-12))))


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


def _repeated(items: Sequence[Value], times: Value) -> Array:
    if len(items) > 1 and len(items) * _count(times) > MAX_ITEMS:
        raise too_many_items()
    return Array(
        Ramp(items[0], 0, _count(times)) if len(items) == 1 else tuple(items) * _count(times)
    )


def _filled(language: Language, fill: Value, sizes: Sequence[Value]) -> Value:
    sides = [
        min(_count(x), OPEN)
        for size in sizes
        if not (is_missing(size) and "Float" in scalar(size).name)
        for x in arrays.flat(size, language)
    ]
    sides *= 2 if language is MATLAB and len(sides) == 1 else 1
    if len(sides) > 2:
        raise unfollowed()
    size = math.prod(sides or [0])
    items = Ramp(fill, 0, size)
    return Array(tuple(items) if size < 100 else items, sides[1] if sides[1:] else 0)


def _like(fill: Value, call: Call) -> Value:
    found = call.args[0]
    return (
        Array(Ramp(fill, 0, len(found.items)), found.columns)
        if isinstance(found, Array)
        else scalar(found) and fill
    )


def _zeros(fill: Value, call: Call) -> Value:
    sizes = [call.take("shape dtype", "dtype")[0]] if call.run.language is PYTHON else call.args
    return _filled(call.run.language, fill, sizes)


def _matrix(call: Call) -> Value:
    if call.run.language is PYTHON:  # numpy's, whose * is not that of arrays
        raise call.unread("matrix")
    data, rows, columns, by_row = call.take("data nrow ncol byrow", "dimnames")
    items = arrays.flat(data, R) or [None]
    height = _count(rows) if rows else -(-len(items) // max(_count(columns or ONE), 1))
    width = _count(columns) if columns else -(-len(items) // max(height, 1))
    if len(items) == 1:
        return _filled(R, items[0], [number(height), number(width)])
    return _shaped(items, height, width, by_row=bool(by_row and known(scalar(by_row))))


def _shaped(items: Sequence[Value], rows: int, columns: int, *, by_row: bool) -> Array:
    if rows * columns != len(items):
        raise misfit()
    return (
        Array(tuple(items), columns) if by_row else arrays.transposed(Array(tuple(items), rows), R)
    )


def _reshape(call: Call) -> Value:
    language, (source, *sizes) = call.run.language, call.args
    items, sides = (
        arrays.flat(source, language),
        [whole(x) for size in sizes for x in arrays.flat(size, language)],
    )
    sides = [side if side > 0 else len(items) // max(-math.prod(sides), 1) for side in sides]
    return (
        _shaped(items, *sides, by_row=language is PYTHON)
        if len(sides) == 2
        else Array(tuple(items))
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


def _concatenated(call: Call) -> Value:
    values = call.take("arr values" if call.name == "append" else "arrays")
    return Array(tuple(x for value in values for x in arrays.flat(value, PYTHON)))


def _bound(call: Call) -> Value:
    """Arrays one under another, or side by side."""
    language, values = call.run.language, [value for _key, value in call.arguments]
    blocks = list(array(values[0]).items) if language is PYTHON else values
    if call.name in {"cbind", "hcat", "horzcat"}:
        return arrays.stacked([blocks], language)
    return arrays.stacked([[block] for block in blocks], PYTHON if language is R else language)


def _record(call: Call) -> Value:
    """A list, a dictionary or a structure."""
    language, args = call.run.language, call.args
    if language is MATLAB:
        return listed(
            [(key(k), x) for k, x in zip(args[::2], args[1::2], strict=False)], is_list=True
        )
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


def _length(call: Call) -> Value:
    found = sure(call.args[0])
    if is_missing(found):
        return missing(f"~length_{name_of(scalar(found).name)}")
    of, run = array(found), call.run
    if call.name in {"size", ".shape"}:
        sides = tuple(
            extent(run, of, axis) for axis in range(1 + bool(of.columns or run.language is MATLAB))
        )
        return (
            sides[min(whole(call.args[1]), len(sides)) - 1]
            if call.args[1:]
            else Array(sides, is_list=True)
        )
    longest = (
        int(of.shape[1] > of.shape[0]) if run.language is MATLAB and call.name == "length" else None
    )
    return extent(run, of, {"len": 0, "nrow": 0, "ncol": 1}.get(call.name, longest))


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


# Numbers


def _elementwise(op: str, formals: str = "x") -> Callable[[Call], Value]:
    return lambda call: arrays.operate(op, call.take(formals), call.run.language)


def _log(call: Call) -> Value:
    language = call.run.language
    x, base = call.take("x base")
    logarithms = [arrays.operate("ln", [value], language) for value in (x, base) if value]
    return (
        arrays.operate("/", logarithms[:: -1 if language is JULIA else 1], language)
        if base
        else logarithms[0]
    )


def _reduced(op: str, call: Call) -> Value:
    """A sum, a product, or the least or greatest: of one array, or item by item of several."""
    language, args = call.run.language, call.args
    for name, _value in call.arguments:
        if name and name != "na.rm":
            raise call.unread(name)
    if (language is R and call.name[:2] != "pm") or len(args) == 1:
        if language is MATLAB and 1 not in array(args[0]).shape:
            raise call.unread("…")
        items = [x for value in args for x in arrays.flat(value, language)]
        return arrays.total(items, op)
    if op not in {"min", "max"}:
        raise call.unread("…")
    return arrays.each(lambda *items: arrays.total(items, op), args, language)


def _heaviside(call: Call) -> Value:
    x, at_zero = call.take("x1 x2")
    level = known(scalar(at_zero)) if at_zero else 0.5
    forms = {
        0.0: lambda v: combine(">", v, ZERO),
        1.0: lambda v: combine("step", v),
        0.5: lambda v: combine("/", combine("+", ONE, combine("sign", v)), number(2)),
    }
    if level not in forms:
        raise call.unread("x2")
    return arrays.each(lambda v: forms[level](scalar(v)), [x], call.run.language)


def _round(call: Call) -> Value:
    language = call.run.language
    source, digits = call.take("x digits")
    if language is JULIA and len(call.args) == 2:  # round(Int, x)
        source, digits = digits, None
    places = whole(digits) if digits else 0

    def rounded(value: Value) -> Expr:
        x, scale = scalar(value), number(10.0**places)
        if is_known(x) and language is not MATLAB:  # the others round a half to even
            return number(round(known(x), places))
        return combine(
            "/", combine("floor", combine("+", combine("*", x, scale), number(0.5))), scale
        )

    return arrays.each(rounded, [source], language)


def _diagonal(call: Call) -> Value:
    (source,) = call.take("x")
    found = arrays.numeric(source)
    if 1 not in found.shape:
        return Array(tuple(found.items)[:: found.columns + 1], call.run.language is MATLAB)
    items = [ONE] * min(whole(source), MAX_ITEMS) if len(found.items) == 1 else list(found.items)
    return arrays.stacked(
        [[x if j == k else ZERO for j in range(len(items))] for k, x in enumerate(items)], R
    )


def _same(call: Call) -> Value:
    found = call.take("x", "dtype copy")[0]
    return replace(found, origin=None) if isinstance(found, Array) else found


def _as_array(call: Call) -> Value:
    found = call.take("x dtype")[0]
    return replace(arrays.numeric(found), origin=None) if isinstance(found, Array) else found


def _vector(call: Call) -> Value:
    found = call.args[0]
    if is_missing(found) or (
        isinstance(found, Array) and isinstance(found.items, Ramp) and 1 in found.shape
    ):
        return found
    names = array(found).names if call.name == "unlist" else ()
    return Array(tuple(arrays.flat(found, call.run.language)), names=names)


def _do_call(call: Call) -> Value:
    function, given = call.take("what args")
    items = array(given)
    return call.run.call(
        function,
        replace(
            call,
            arguments=[
                (items.names[k] if items.names else "", x) for k, x in enumerate(items.items)
            ],
        ),
    )


def _partial(call: Call) -> Value:
    (_key, function), *given = call.arguments
    return lambda later: call.run.call(
        function, replace(later, arguments=[*given, *later.arguments])
    )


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


def _each_of(names: str, function: Callable[[Call], Value]) -> dict[str, Callable[[Call], Value]]:
    return dict.fromkeys(names.split(), function)


_OF_ONE_NUMBER = (
    "exp sqrt sin cos tan sinh cosh tanh abs sign floor log10 log2 log1p expm1 ceil trunc square"
)
FUNCTIONS: dict[str, Callable[[Call], Value]] = {
    **{op: _elementwise(op) for op in _OF_ONE_NUMBER.split()},
    **_each_of("atan arctan", _elementwise("atan")),
    **_each_of("fabs absolute", _elementwise("abs")),
    **_each_of("int fix as.integer Int", _elementwise("trunc")),
    **_each_of("pow power", _elementwise("^", "x y")),
    **_each_of("clip clamp", _elementwise("clip", "x a_min a_max")),
    **_each_of(
        "dot matmul",
        lambda call: arrays.operate(
            "@",
            [
                arrays.numeric(x)
                if call.run.language is PYTHON
                else Array(tuple(arrays.flat(x, R)))
                for x in call.take("a b")
            ],
            PYTHON,
        ),
    ),
    **{
        name: _elementwise(op, "x y")
        for name, op in {
            "mod": "mod",
            "rem": "rem",
            "fmod": "rem",
            "multiply": "*",
            "divide": "/",
            "add": "+",
            "subtract": "-",
        }.items()
    },
    **_each_of(
        "ifelse where if_else",
        lambda call: arrays.each(
            lambda test, a, b: merged(truth(test), a, b),
            call.take("test yes no"),
            call.run.language,
        ),
    ),
    **_each_of("min pmin minimum fmin", partial(_reduced, "min")),
    **_each_of("max pmax maximum fmax", partial(_reduced, "max")),
    **{
        name: partial(_reduced, op)
        for name, op in {"sum": "+", "prod": "*", "any": "or", "all": "and"}.items()
    },
    "ceiling": _elementwise("ceil"),
    "log": _log,
    "heaviside": _heaviside,
    "round": _round,
    **_each_of(
        "float float64 Float64 double copy deepcopy as.list as.matrix collect tolist identity "
        "structural_simplify complete mtkcompile",
        _same,
    ),
    **_each_of("array asarray Vector", _as_array),
    **_each_of(
        "as.numeric as.vector as.double unname unlist vec ravel flatten drop squeeze", _vector
    ),
    **_each_of("t transpose .T", lambda call: operator(replace(call, name="'"))),
    **_each_of("c SVector ComponentArray ComponentVector LVector SLVector", _joined),
    **_each_of("concatenate hstack append", _concatenated),
    **_each_of("rbind cbind vcat hcat vertcat horzcat vstack", _bound),
    **_each_of("list tuple dict Dict struct data.frame SimpleNamespace", _record),
    **_each_of(".update merge modifyList", _update),
    **_each_of(".append push!", _push),
    **_each_of("len length numel nrow ncol size .shape .size", _length),
    **_each_of("range arange xrange", _range),
    **_each_of("linspace LinRange", _linspace),
    **_each_of("seq seq.int", lambda call: _sequence(R, *call.take("from to by length.out"))),
    **_each_of("seq_along eachindex", lambda call: inclusive(JULIA, ONE, scalar(_length(call)))),
    **_each_of("zeros numeric", partial(_zeros, ZERO)),
    **_each_of("empty nan NaN", partial(_zeros, None)),
    **_each_of("zeros_like zero empty_like similar", partial(_like, ZERO)),
    **_each_of("eye diag Diagonal identity_matrix", _diagonal),
    **_each_of("sapply lapply map arrayfun", _mapped),
    **_each_of("zip enumerate", _zipped),
    **_each_of("input readline", lambda call: missing(f"~input{call.place.line + 1}")),
    **_each_of("strcmp identical isequal", lambda call: operator(replace(call, name="=="))),
    **_each_of(
        "is.null isnothing", lambda call: TRUE if sure(call.take("x")[0]) is None else FALSE
    ),
    "ones": partial(_zeros, ONE),
    "seq_len": lambda call: inclusive(JULIA, ONE, scalar(*call.take("length.out"))),
    "vector": lambda call: _filled(R, ZERO, call.take("mode length")[1:]),
    "full": lambda call: _filled(PYTHON, call.take("shape fill_value", "dtype")[1], call.args[:1]),
    "fill": lambda call: _filled(JULIA, call.args[0], call.args[1:]),
    "rep": lambda call: _repeated(array((x := call.take("x times"))[0]).items or [None], x[1]),
    "matrix": _matrix,
    "reshape": _reshape,
    "names": lambda call: Array(array(call.args[0]).names),
    "setNames": lambda call: _renamed(*call.take("object nm")),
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
    "isnan": lambda call: scalar(call.args[0]) and FALSE,
    "sort": lambda call: Array(
        tuple(sorted(arrays.flat(call.take("x")[0], R), key=lambda x: known(scalar(x))))
    ),
    "deal": lambda call: Array(tuple(call.args), is_list=True),
    "do.call": _do_call,
    "feval": lambda call: call.run.call(call.args[0], replace(call, arguments=call.arguments[1:])),
    "partial": _partial,
}


# Forms that take their arguments as they are written


def _renamed(value: Value, names: Value) -> Array:
    found, keys = array(value), tuple(map(key, array(names).items))
    if len(keys) != len(found.items):
        raise misfit()
    return replace(found, names=keys)


def replace_part(run: Evaluator, target: Node, value: Value, scope: Scope) -> None:
    """R's assignment to a call, as in names(x) <- …."""
    function, source = target.parts[:2]
    if function.text == "names":
        run.store(source, _renamed(run.value(source, scope), value), scope)
    elif function.text == "diag":
        of = array(run.value(source, scope))
        items = arrays.flat(value, R) * of.shape[0]
        run.store(
            source, arrays.stored(of, {(k, k): items[k] for k in range(of.shape[0])}, R), scope
        )
    elif function.text not in {"colnames", "rownames", "dimnames"}:
        raise unfollowed()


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
