"""Works through a syntax tree with symbols for numbers.

What cannot be worked out becomes an `Unknown`, which spoils all that is made from it and nothing
else. So plotting is ignored because nothing depends on it, not because it is recognised.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from lv.equations.dialects.rate_names import looks_like_a_rate
from lv.equations.notes import Note
from lv.equations.programs import arrays, library
from lv.equations.programs.memory import Memory
from lv.equations.programs.scalars import (
    STEP,
    is_known,
    is_missing,
    known,
    missing,
    name_of,
    named,
    varies,
)
from lv.equations.programs.syntax import JULIA, MATLAB, PYTHON, Language, Node, R
from lv.equations.programs.values import (
    OPEN,
    Array,
    Call,
    Function,
    Scope,
    Unknown,
    Value,
    array,
    merged,
    misfit,
    no_element,
    scalar,
    sure,
    unfollowed,
    whole,
)
from lv.equations.tokens import EquationError, Token
from lv.equations.tree import COMPARISONS, Expr, number
from lv.i18n import _

if TYPE_CHECKING:
    from lv.equations.programs.loops import Recurrence
    from lv.equations.programs.tracing import Found

MAX_WORK, MAX_LOOP_WORK = 60_000, 6_000  # nodes and items that are visited, in all and in a loop
_MAX_DEPTH = 120  # nodes within nodes, through calls too; each takes a few frames of the stack
# What comes of code that would fail in its own language too, such as a call with nothing in it.
MISUSE = (LookupError, TypeError, ValueError, ArithmeticError, StopIteration)
# How good a name is for a variable, by how the program came to use it.
POSITION, ARGUMENT, KEY, ASSIGNED = range(4)


class Halt(Exception):
    """A refusal that ends the reading at once. It is `harmless` to a model that has been found."""

    def __init__(self, error: EquationError, *, harmless: bool = False) -> None:
        self.error, self.harmless = error, harmless


class Jump(Exception):
    """A return, a break or a continue."""

    def __init__(self, kind: str, value: Value = None) -> None:
        self.kind, self.value = kind, value


def reassigned(body: Node) -> frozenset[str]:
    """The names that some code counts with, or assigns more than once."""
    counters = (x for node in body.walk() if node.kind == "for" for x in node.parts[0].targets())
    return frozenset({*counters, *(x for x, n in Counter(body.assigned()).items() if n > 1)})


class Evaluator:
    """The state of one program. `special` has the functions and macros that describe models."""

    def __init__(self, language: Language, special: Mapping[str, Callable[..., Value]]) -> None:
        self.language: Language = language
        self.special, self.memory = special, Memory()
        self.top, self._globals = Scope(), Scope()  # MATLAB keeps the two apart
        self.work = self._depth = 0
        self.tracing = False  # whether the model's own function, or its loop, is being read
        self.on_loop: Callable[[Node, Value, Scope], bool] | None = None
        self.recurrence: Recurrence | None = None
        self.notes: list[Note] = []
        self.names: dict[str, tuple[int, str]] = {}  # the best so far for each variable's symbol
        self.assigned: dict[str, Expr] = {}  # while tracing
        self.derived: dict[Expr, str] = {}  # the first name of each formula for a constant
        self.functions: dict[Token, Function | None] = {}  # by place; None once it is called
        self.starts: dict[str, Value] = {}  # of variables that are declared by name
        self._is_a_body = False  # whose arrays were made elsewhere, and so grow as needed
        self.viewing = False  # whether Julia's slices are views
        self.found: Found | None = None
        self.others: list[Token] = []  # the places of later runs
        self.unread: list[EquationError] = []  # why loops over time could not be read
        self._result = Unknown(EquationError(""))
        self.described: list[Call] = []  # problems and equations, which a solver may get later

    def value(self, node: Node, scope: Scope) -> Value:
        """What a node comes to. If that is unknown, so is all that it assigns."""
        self.spend(1)
        self._depth += 1
        try:
            if self._depth > _MAX_DEPTH:
                problem = _("These calls go too deep. Write the model more plainly.")
                raise Halt(node.place.error(problem), harmless=True)
            found: Value = getattr(self, f"_{node.kind}")(node, scope)
            return found
        except (EquationError, *MISUSE) as raised:
            error = raised if isinstance(raised, EquationError) else unfollowed()
            unknown = Unknown(error if error.placed else node.place.error(error.problem))
            if node.kind in {"assign", "if", "for", "while", "macro"}:
                self.spoil(node.assigned(), unknown, scope)
                if any(part.kind == "return" for part in node.walk(into_functions=False)):
                    raise Jump("return", unknown) from None
            return unknown
        finally:
            self._depth -= 1

    def spend(self, work: int) -> None:
        """Count some work against the limit."""
        self.work += work
        if self.work > MAX_WORK:
            problem = _("This code takes too long to follow. Paste only the model and its values.")
            raise Halt(EquationError(problem), harmless=True)

    def _charged(self, value: Value) -> Value:
        if isinstance(value, Array) and isinstance(value.items, tuple):
            self.spend(len(value.items) + sum(getattr(x, "size", 0) for x in value.items) // 50)
        self.spend(value.size // 50 if isinstance(value, Expr) else 0)
        return value

    def note(self, text: str, place: Token, **fields: object) -> None:
        """Add a note about a line."""
        self.notes.append(Note(text.format(line=place.line + 1, **fields)))

    def solved(
        self, place: Token, read: Callable[[], Found], start: Callable[[], Sequence[Value]]
    ) -> Unknown:
        """The result of a run. The first is read; a later one must not go on from its result."""
        if not self.found:
            try:
                self.found = read()
            finally:
                self.tracing = False
            self.found.names, self.names = self.names, {}
            self._result = Unknown(
                place.error(_("lv does not work out the result of this run while it reads."))
            )
            return self._result
        self.others.append(place)
        try:
            for value in start():
                sure(value)
        except EquationError as error:
            if error is self._result.error:
                problem = _(
                    "This run goes on from the result of line {line}. Keep only the first, and "
                    "write what changes as an event, such as “at 10: r = 0.5”."
                )
                raise Halt(place.error(problem.format(line=self.found.place.line + 1))) from None
        return self._result

    def is_result(self, value: Value) -> bool:
        """Whether a value was made from the result of the run."""
        return isinstance(value, Unknown) and value.error is self._result.error

    def as_a_body(self, tree: Node) -> None:
        """Go through a script as if it were the model's function."""
        self.tracing, self._is_a_body, self.top.varying = True, True, reassigned(tree)
        self.result_of(tree, self.top)

    # Names

    def _owner(self, name: str, scope: Scope, *, beyond: bool = False) -> Scope:
        """The scope that an assignment changes."""
        if beyond:
            return next((scope.parent or scope).holders(name), self.top)
        holder = next(scope.holders(name), scope)
        closes_over = self.language in {JULIA, MATLAB} and holder.kind == "function"
        return scope.shared.get(name) or (holder if closes_over else scope)

    def bind(self, name: str, value: Value, owner: Scope, rank: int = ASSIGNED) -> None:
        """Give a variable a value. A number takes the name, and so does a model's variable."""
        if self.tracing and owner is self.top and name in self.starts:
            self.starts[name] = self.starts[name] or value
            return None
        if isinstance(value, Array):
            if self.recurrence and self.recurrence.extends(owner.slots.get(name), value):
                return self.memory.become(owner.slots[name], value)
            self._whole([value] * self.language.copies)
            value = self._charged(value.copy()) if self.language.copies else value
            for k, item in enumerate(
                array(value).items if self.tracing and len(array(value).items) < 9 else ()
            ):
                self._suggest(
                    item,
                    *(
                        (name, min(rank, ARGUMENT))
                        if len(array(value).items) == 1
                        else (f"{name}{k + self.language.first}", POSITION)
                    ),
                )
        elif isinstance(value, Expr):
            self._suggest(value, name, rank)
            if self.tracing:
                self.assigned[name] = value
            if value.args and is_known(value):
                self.derived.setdefault(value, name)
                value = number(known(value)) if library.is_a_step(name) else value
            value = value if name in owner.varying else named(value, name)
        return self.memory.put(owner, name, value)

    def _suggest(self, value: Value, name: str, rank: int) -> None:
        is_variable = isinstance(value, Expr) and value.name.startswith("@")
        if is_variable and not (rank == ASSIGNED and looks_like_a_rate(name)):
            key = scalar(value).name
            self.names[key] = max(self.names.get(key, (-1, "")), (rank, name), key=lambda x: x[0])

    def _element(self, of: Array, k: int, node: Node, scope: Scope) -> Value:
        """An item. Inside the model, a number is named by its key, or else by its position."""
        item, base = of.items[k], node.text if node.kind in {"name", "field"} else ""
        if not (self.tracing and isinstance(item, Expr)):
            return item
        if k < len(of.names) and of.names[k][:1].isalpha():
            self._suggest(item, of.names[k], KEY)
            return named(item, of.names[k])
        if not base or base in scope.varying:
            return item
        row, column = (x + self.language.first for x in divmod(k, of.shape[1]))
        name = f"{base}{k + self.language.first}" if 1 in of.shape else f"{base}{row}{column}"
        self._suggest(item, name, KEY)
        return named(item, name, firmly=False)

    def spoil(self, names: Sequence[str], unknown: Unknown, scope: Scope) -> None:
        """Make some variables unknown, and any array that they share with others."""
        for name in names:
            held = next(scope.holders(name), scope).slots.get(name)
            if isinstance(held, Array) and not self.language.copies:
                self.memory.spoil(held, "items", unknown)
            self.memory.put(self._owner(name, scope), name, unknown)

    def _whole(self, values: Sequence[Value]) -> None:
        if self.recurrence:
            self.recurrence.uses(values)

    # Expressions

    def _number(self, node: Node, _scope: Scope) -> Value:
        return number(float(node.text))

    def _string(self, node: Node, _scope: Scope) -> Value:
        return node.text

    def _keyword(self, node: Node, scope: Scope) -> Value:
        return self.value(node.parts[0], scope)

    def _spread(self, _node: Node, _scope: Scope) -> Value:
        raise unfollowed()

    def _handle(self, node: Node, scope: Scope) -> Value:
        holder = next(scope.holders(node.text), None)
        return holder.slots[node.text] if holder else library.undefined(node.text, self.language)

    def _name(self, node: Node, scope: Scope) -> Value:
        found = self._handle(node, scope)
        if self.language is MATLAB and isinstance(found, Function) and found.node.text == node.text:
            return self.call(found, Call(self, node.text, node.place, ()))
        return found

    def _unreadable(self, node: Node, scope: Scope) -> Value:
        unknown = Unknown(node.place.error(node.text))
        if any(f"{name}(" in node.place.text.replace(" (", "(") for name in self.special):
            raise Halt(unknown.error, harmless=True)
        self.spoil([part.text for part in node.parts], unknown, scope)
        return unknown

    def _field(self, node: Node, scope: Scope) -> Value:
        return self._attribute(self.value(node.parts[0], scope), node, scope)

    def _attribute(self, base: Value, node: Node, scope: Scope) -> Value:
        name = node.text
        if isinstance(base, Scope) and (holder := next(base.holders(name), None)):
            found: Value = holder.slots[name]
            if (
                isinstance(found, Function)
                and found.node.text
                and (holder.kind, base.kind) == ("class", "object")
            ):
                return replace(found, bound=(base,))
            return found
        if isinstance(base, Array) and name in base.names:
            return self._element(base, base.names.index(name), node, scope)
        if is_missing(base):  # a module, or parameters that were never given
            return library.undefined(name, self.language, name_of(scalar(base).name))
        if isinstance(base, Call) and "System" in base.name:
            return missing(name)
        if self.language is PYTHON and name in {"T", "shape", "size"}:
            return self.call(missing(f".{name}"), Call(self, name, node.place, [("", base)]))
        sure(base)
        raise no_element()

    def _operator(self, node: Node, scope: Scope) -> Value:
        op, values = node.text, [self.value(node.parts[0], scope)]
        if op in {"&&", "||"}:
            with suppress(EquationError):
                if bool(known(library.truth(values[0]))) == (op == "||"):
                    return values[0]
            op = "and" if op == "&&" else "or"
        values += [self.value(part, scope) for part in node.parts[1:]]
        for k, (value, part) in enumerate(zip(values, node.parts, strict=True)):
            if (
                self.tracing
                and isinstance(value, Array)
                and isinstance(value.items, tuple)
                and value.items[1:]
            ):
                self._whole([value])
                values[k] = replace(
                    value,
                    items=tuple(
                        self._element(value, j, part, scope) for j in range(len(value.items))
                    ),
                )
        self._whole(values)
        call = Call(self, op, node.place, [("", value) for value in values])
        return self._charged(self.special.get(op, library.operator)(call))

    def _range(self, node: Node, scope: Scope) -> Value:
        return library.inclusive(self.language, *(self.value(part, scope) for part in node.parts))

    def _slice(self, node: Node, scope: Scope) -> Value:
        ends = [self.value(part, scope) for part in node.parts] or [None] * 3
        low, high, step = (None if end is None else whole(end) for end in ends)
        return slice(low, high, step or None)

    def arguments(self, nodes: Sequence[Node], scope: Scope) -> list[tuple[str, Value]]:
        """The value of each argument with its keyword, if it has one. Lists are spread out."""
        found = list[tuple[str, Value]]()
        for node in nodes:
            if node.kind == "keyword":
                found.append((node.text, self.value(node.parts[0], scope)))
            elif node.kind == "spread" or (node.text == "..." and node.kind == "name"):
                items = array(self.value(node.parts[0] if node.parts else node, scope))
                keys = items.names if node.text else ()
                values = items.items if keys else arrays.members(items, self.language)
                found += [(keys[k] if keys else "", value) for k, value in enumerate(values)]
            else:
                found.append(("", self.value(node, scope)))
        return found

    def _list(self, node: Node, scope: Scope) -> Value:
        return library.listed(self.arguments(node.parts, scope), is_list=bool(node.text))

    def _rows(self, node: Node, scope: Scope) -> Value:
        rows = [[value for _key, value in self.arguments(row.parts, scope)] for row in node.parts]
        if [len(row) for row in rows] == [1]:
            return rows[0][0]
        if any(isinstance(x, Array) and x.is_list for row in rows for x in row):
            return Array(tuple(x for row in rows for x in row), is_list=True)
        return self._charged(arrays.stacked(rows, self.language))

    def _each(self, node: Node, scope: Scope) -> Value:
        item, target, source, *tests = node.parts
        inner, items = Scope(scope, varying=frozenset(target.targets())), []
        for member in arrays.members(self.value(source, scope), self.language):
            self.store(target, member, inner)
            if all(known(library.truth(self.value(test, inner))) for test in tests):
                items.append(self.value(item, inner))
        return Array(tuple(items), is_list=self.language is PYTHON)

    def _indices(self, of: Array, nodes: Sequence[Node], scope: Scope) -> list[Value]:
        found, nodes = list[Value](), [n for n in nodes if n.kind != "keyword"]
        for axis, node in enumerate(nodes):
            end = library.extent(self, of, axis if nodes[1:] else None)
            found.append(
                sure(self.value(node, Scope(scope, slots={"end": end}, varying=scope.varying)))
            )
        if of.names and self.language is PYTHON and isinstance(found[0], Expr):
            found[0] = library.key(found[0])
        return self.recurrence.from_the_end(of, found) if self.recurrence else found

    def _cells(
        self, of: Array, indices: list[Value]
    ) -> tuple[list[arrays.Cell], int | None, arrays.Cell | None]:
        """What `arrays.cells` gives, and the way that they move with each step of a loop."""
        if self.recurrence and any(isinstance(x, Expr) and STEP in x.names for x in indices):
            return self.recurrence.moving(of, indices)
        return *arrays.cells(of, indices, self.language), None

    def _index(self, node: Node, scope: Scope) -> Value:
        source, *nodes = node.parts
        if self.language is JULIA and source.text in {"SA", "Float64"}:
            return library.listed(self.arguments(nodes, scope), is_list=False)
        base = self.value(source, scope)
        if is_missing(base):
            keys = [library.key(self.value(index, scope)) for index in nodes]
            stem = "" if keys[0][:1].isalpha() else "~" + name_of(scalar(base).name)
            return missing(stem + "".join(keys))
        of = array(base)
        indices = self._indices(of, nodes, scope)
        if of.is_list and len(indices) > 1:
            of = arrays.numeric(of)
        is_history = self.recurrence and of in self.recurrence.histories
        if not is_history and (lazily := library.part_of_ramp(of, indices, self.language)):
            return lazily
        cells, columns, way = self._cells(of, indices)
        if way and self.recurrence:
            places, items = [], [self.recurrence.read(of, cell, way, source.text) for cell in cells]
        else:
            self._whole([of] * (columns is not None))
            places = [arrays.position(of, cell) for cell in cells]
            items = [self._element(of, k, source, scope) for k in places]
        if columns is None:
            return items[0]
        names = tuple(of.names[k] for k in places) if of.names else ()
        is_view = (
            places
            and not (self.language.copies or of.is_list)
            and (self.language is PYTHON or self.viewing)
        )
        return self._charged(
            Array(tuple(items), columns, names, of.is_list, (of, places) if is_view else None)
        )

    # Assignments

    def _assign(self, node: Node, scope: Scope) -> Value:
        target, source = node.parts
        value = self.value(source, scope)
        if (
            self.language is MATLAB
            and target.kind == "rows"
            and not (isinstance(value, Array) and value.is_list)
        ):
            value = (
                value
                if isinstance(value, Unknown) or len(target.targets()) > 1
                else Array((value,))
            )
        elif self.language is MATLAB and isinstance(value, Array) and value.names[:1] == ("…",):
            value = value.items[0]  # the first of a function's outputs
        if (
            node.text in {".=", "+="}
            and isinstance(held := self.value(target, scope), Array)
            and target.kind != "index"
        ):
            fitted = arrays.each(lambda _old, new: new, [held, value], self.language)
            self._change(held, array(value if held.is_list else fitted))
        else:
            self.store(target, value, scope, beyond=node.text == "<<-")
        return value

    def _change(self, old: Array, new: Array) -> None:
        self.memory.become(old, replace(new, is_list=old.is_list))
        self.spend(len(new.items) // 20 if isinstance(new.items, tuple) else 0)
        if old.origin:
            base, places = old.origin
            changes = {divmod(k, base.shape[1]): x for k, x in zip(places, new.items, strict=False)}
            self._change(base, arrays.stored(base, changes, self.language))

    def store(self, target: Node, value: Value, scope: Scope, *, beyond: bool = False) -> None:
        """Assign to a name, to several, or to a part of an array or an object."""
        if target.kind == "name":
            self.bind(target.text, value, self._owner(target.text, scope, beyond=beyond))
        elif target.kind in {"list", "rows"}:
            self._unpack(
                target.parts[0].parts if target.kind == "rows" else target.parts, value, scope
            )
        elif target.kind == "call" and self.language is R and target.parts[1:]:
            self.special.get(f"{target.parts[0].text}<-", library.replace_part)(
                self, target, value, scope
            )
        elif target.kind in {"index", "call", "field"}:
            source = target.parts[0]
            base = self.value(source, scope)
            if isinstance(base, Scope):
                return self.bind(target.text, value, base)
            is_local = (
                source.kind != "name"
                or source.text in self._owner(source.text, scope, beyond=beyond).slots
            )
            of = Array((), is_list=target.kind == "field") if is_missing(base) else array(base)
            if of is not base or (self.language.copies and not is_local):
                self._store_in(of := of.copy(), target, value, scope)
                return self.store(source, of, scope, beyond=beyond)
            self._store_in(of, target, value, scope)
        else:
            raise unfollowed()
        return None

    def _unpack(self, targets: Sequence[Node], value: Value, scope: Scope) -> None:
        for k, target in enumerate(targets):
            if is_missing(value):
                item: Value = missing(target.text)
            elif target.kind == "keyword":  # Julia's (; a, b) = p
                target = target.parts[0]  # noqa: PLW2901
                item = self._attribute(value, target, scope)
            else:
                items = arrays.members(value, self.language)
                if len(items) < len(targets) or (
                    self.language is PYTHON and len(items) > len(targets)
                ):
                    raise misfit()
                item = items[k]
            self.store(target, item, scope)

    def _store_in(self, of: Array, target: Node, value: Value, scope: Scope) -> None:
        indices: list[Value] = (
            [target.text] if target.kind == "field" else self._indices(of, target.parts[1:], scope)
        )
        masks = library.varying_mask(indices)
        if masks:
            return self._change(
                of,
                array(
                    arrays.each(
                        merged,
                        [masks, value, of],
                        self.language,
                    )
                ),
            )
        cells, columns, way = self._cells(of, indices)
        is_record = of.is_list or isinstance(indices[0], str) or target.text == "[["
        if columns is None and (is_record or not isinstance(value, Array) or len(value.items) == 1):
            items = [value if is_record or not isinstance(value, Array) else value.items[0]]
        else:
            given = arrays.numeric(value) if isinstance(value, Array) else Array((value,))
            items = list(given.items) * (len(cells) if len(given.items) == 1 else 1)
            if not of.items and isinstance(indices[-1], slice) != isinstance(indices[0], slice):
                cells = [
                    (k, 0) if isinstance(indices[0], slice) else (0, k) for k in range(len(items))
                ]
            if len(items) != len(cells):
                raise misfit()
        if not cells:
            return None
        items = [x.copy() if isinstance(x, Array) and self.language.copies else x for x in items]
        names = of.names
        if isinstance(indices[0], str) and indices[0] not in names:
            names = (*names, *[""] * (len(of.items) - len(names)), indices[0])
        changes = dict(zip(cells, items, strict=True))
        new = arrays.stored(
            replace(of, names=names),
            changes,
            R if names or (self._is_a_body and self.language is not MATLAB) else self.language,
        )
        self._change(of, new)
        if way and self.recurrence:
            self.recurrence.wrote(of, cells, way)
        return None

    def _global(self, node: Node, scope: Scope) -> Value:
        for name in node.parts:
            if node.text == "persistent":
                raise Halt(node.place.error(unfollowed().problem), harmless=True)
            if self.language is MATLAB:
                if name.text in scope.slots and name.text not in self._globals.slots:
                    self.memory.put(self._globals, name.text, scope.slots[name.text])
                scope.shared[name.text] = self._globals
            else:
                scope.shared[name.text] = (
                    self.top
                    if node.text == "global"
                    else self._owner(name.text, scope, beyond=True)
                )
        return None

    # Functions

    def _function(self, node: Node, scope: Scope) -> Value:
        formals = node.parts[0].parts if self.language is PYTHON else ()
        defaults = {f.text: self.value(f.parts[0], scope) for f in formals if f.kind == "keyword"}
        if self.language is MATLAB and not node.text:  # it keeps the values that its names have now
            names = {part.text for part in node.walk() if part.kind == "name"}
            held = {x: holder.slots[x] for x in names if (holder := next(scope.holders(x), None))}
            scope = Scope(
                scope, slots={x: v.copy() if isinstance(v, Array) else v for x, v in held.items()}
            )
        outer = scope.parent if scope.kind == "class" and scope.parent else scope
        old = scope.slots.get(node.text) if self.language is JULIA else None
        earlier = (old, *old.earlier[:8]) if isinstance(old, Function) else ()
        function = Function(node, outer, defaults, earlier=earlier)
        typed = any(x.place.base for f in (function, *earlier) for x in f.node.parts[0].parts)
        if typed and any(len(f.formals) == len(function.formals) for f in earlier):
            raise EquationError(
                _("lv does not choose a method by its types. Give each a name of its own.")
            )
        self.functions.setdefault(node.place, function)
        return function

    def _class(self, node: Node, scope: Scope) -> Value:
        fields, body, bases = node.parts
        made = Scope(scope, "class")
        self.value(body, made)
        parents = (self.value(base, scope) for base in bases.parts)
        made.parent = next((parent for parent in parents if isinstance(parent, Scope)), None)
        made.slots["…"] = Array(tuple(field.text for field in fields.parts))
        return made

    def _macro(self, node: Node, scope: Scope) -> Value:
        return self.special.get(node.text, library.macro)(self, node, scope)

    def _call(self, node: Node, scope: Scope) -> Value:
        callee, *nodes = node.parts
        name, given = callee.text, list[tuple[str, Value]]()
        if callee.kind == "field":
            base = self.value(callee.parts[0], scope)
            has_it = (
                isinstance(base, Scope) or is_missing(base) or name in getattr(base, "names", ())
            )
            function = self._attribute(base, callee, scope) if has_it else missing(f".{name}")
            given = [] if has_it else [("", base)]
        elif callee.kind == "name" and self.language is R:  # which looks past other values
            held = (holder.slots[name] for holder in scope.holders(name))
            function = next(
                (x for x in held if not isinstance(x, Array | str | Expr) or is_missing(x)),
                missing(name),
            )
            if name in library.LAZY and nodes and is_missing(function):
                return library.LAZY[name](self, node, scope)
        else:
            function = (
                self._handle(callee, scope) if callee.kind == "name" else self.value(callee, scope)
            )
        if self.language is MATLAB and isinstance(function, Expr | Array):
            is_element = (
                name not in library.FUNCTIONS
                and name not in self.special
                and nodes
                and all(n.kind in {"number", "slice"} for n in nodes)
            )
            if not is_missing(function) or (is_element and not library.is_a_draw(name)):
                return self._index(node, scope)
        return self.call(
            function, Call(self, name, callee.place, given + self.arguments(nodes, scope))
        )

    def call(self, function: Value, call: Call) -> Value:
        """What a function of the program's, or of a library's, gives."""
        if isinstance(function, str):
            function = next(self.top.holders(function), self.top).slots.get(
                function, missing(function)
            )
        if isinstance(function, Function):
            fitting = (f for f in (function, *function.earlier) if len(f.formals) == len(call.args))
            return self._enter(next(fitting, function), call)
        if isinstance(function, Scope):
            return self._instance(function, call)
        if callable(function):
            found: Value = function(call)
            return found
        if not is_missing(sure(function)):
            raise call.place.error(_("“{name}” is not a function.", name=call.name))
        call = replace(call, name=name_of(scalar(function).name))
        if call.name not in library.KEEPING_HISTORY:
            self._whole([value for _key, value in call.arguments])
        return self._charged(self.special.get(call.name, library.called)(call))

    def apply(self, function: Value, place: Token, *args: Value) -> Value:
        """The same, for arguments that lv supplies. Raises EquationError if that is unknown."""
        name = name_of(scalar(function).name) if is_missing(function) else ""
        return sure(self.call(function, Call(self, name, place, [("", arg) for arg in args])))

    def _instance(self, made: Scope, call: Call) -> Value:
        wanted = "__init__" if made.kind == "class" else "__call__"
        instance = Scope(made, "object") if made.kind == "class" else made
        if holder := next(made.holders(wanted), None):
            result = self.call(replace(holder.slots[wanted], bound=(instance,)), call)
            return instance if made.kind == "class" else result
        fields = list(map(str, next(made.holders("…")).slots["…"].items))
        given, rest = call.matched(fields)
        if rest:
            raise call.unread(rest[0][0] or "…")
        for name, value in given.items():
            self.bind(name, value, instance)
        if holder := next(made.holders("__post_init__"), None):
            self.apply(holder.slots["__post_init__"], call.place, instance)
        return (
            instance
            if self.language is PYTHON
            else library.listed(
                [(x, next(instance.holders(x), instance).slots.get(x)) for x in fields],
                is_list=True,
            )
        )

    def _enter(self, function: Function, call: Call) -> Value:
        formals, body, *outputs = function.node.parts
        self.functions[function.node.place] = None
        self.spend(sum(1 for _node in body.walk()) // 10)
        varying = reassigned(body) - {*function.formals} if self.tracing else frozenset()
        scope = Scope(function.scope, "function", varying=varying)
        call = replace(call, arguments=[*(("", x) for x in function.bound), *call.arguments])
        names = replace(function, bound=()).formals
        dots = [f for f in formals.parts if f.kind == "spread" or f.text == "..."]
        given, rest = call.matched(
            [x for x, f in zip(names, formals.parts, strict=True) if f not in dots]
        )
        if rest and not dots:
            raise call.place.error(
                _("This call gives more values than its function takes. Check both.")
            )
        scope.slots["nargin"] = number(len(call.arguments))
        for name, formal in zip(names, formals.parts, strict=True):
            if formal in dots:
                extra = [
                    pair
                    for pair in rest
                    if formal.text == "..." or bool(pair[0]) == bool(formal.text)
                ]
                scope.slots[formal.targets()[0]] = library.listed(extra, is_list=True)
            elif formal.kind == "list":
                self.store(formal, given.get(name), scope)
            elif name in given:
                self.bind(
                    name,
                    given[name],
                    scope,
                    ARGUMENT if function.node.text or self.language is R else POSITION,
                )
        for name, formal in zip(names, formals.parts, strict=True):
            if name not in given and formal not in dots:
                default = (
                    missing(name)
                    if formal.kind != "keyword"
                    else function.defaults[name]
                    if self.language is PYTHON
                    else self.value(formal.parts[0], scope)
                )
                self.bind(name, default, scope)
        result = self.result_of(body, scope)
        if outputs and not isinstance(result, Unknown):
            results = [scope.slots.get(x.text) for x in outputs[0].walk() if x.kind == "name"]
            return (
                Array(tuple(results), names=("…",) * len(results), is_list=True)
                if results[1:]
                else next(iter(results), None)
            )
        return result

    def result_of(self, body: Node, scope: Scope) -> Value:
        """What a body returns; in R and Julia, at its end, the value of its last statement."""
        try:
            return self.statements([*body.parts, body.made("return", text="last")], scope)
        except Jump as jump:
            return jump.value

    # Control

    def _return(self, node: Node, scope: Scope) -> Value:
        raise Jump("return", self.value(node.parts[0], scope) if node.parts else None)

    def _break(self, node: Node, _scope: Scope) -> Value:
        raise Jump(node.kind)

    _continue = _break

    def _block(self, node: Node, scope: Scope) -> Value:
        return self.statements(node.parts, scope)

    def statements(self, nodes: Sequence[Node], scope: Scope) -> Value:
        """The value of the last of some statements."""
        last: Value = None
        for k, node in enumerate(nodes):
            if (node.kind, node.text) == ("return", "last"):
                raise Jump("return", last if self.language in {R, JULIA} else None)
            if node.kind in {"if", "block"} and nodes[k + 1 :] and node.jumps():
                # What follows belongs to the branches that do not jump.
                branches = node.parts[1:] if node.kind == "if" else [node]
                longer = [
                    b.made("block", *(b.parts if b.kind == "block" else [b]), *nodes[k + 1 :])
                    for b in branches
                ]
                return self.value(
                    node.made("if", node.parts[0], *longer) if node.kind == "if" else longer[0],
                    scope,
                )
            if (
                self.tracing
                and self.language is not PYTHON
                and node.kind == "operator"
                and node.text in {"+", "neg"}
                and not node.parts[1:]
                and k
            ):
                self.note(
                    _("Line {line} starts with a sign, so it does not continue the line above."),
                    node.place,
                )
            last = self.value(node, scope)
        return last

    def _if(self, node: Node, scope: Scope) -> Value:
        test: Expr | Unknown
        try:
            test = library.truth(self.value(node.parts[0], scope))
            is_open = not is_known(test)
            if is_open and not (varies(test) or self.tracing):
                known(test)
        except EquationError as error:
            test, is_open = (
                Unknown(error if error.placed else node.parts[0].place.error(error.problem)),
                True,
            )
        if isinstance(test, Expr) and not is_open:
            compared = node.parts[0].text in COMPARISONS and all(arg.names for arg in test.args)
            if self.tracing and (
                compared or (node.parts[0].text in COMPARISONS and test.names and node.assigned())
            ):
                self.note(
                    _(
                        "The branch on line {line} was chosen for the present values, and does "
                        "not follow the sliders."
                    ),
                    node.place,
                )
            return self.value(node.parts[1 if known(test) else 2], scope)
        self._whole([test])
        (kind, a, first), (other, b, second) = (self._tried(part, scope) for part in node.parts[1:])
        if kind != other and "break" in {kind, other} and self.recurrence:
            self.note(library.stops_early(), node.place)
            kind, a, first = other, b, second = (
                (kind, a, first) if other == "break" else (other, b, second)
            )
        self.memory.merge(test, first, second, node.place)
        try:
            if kind != other:
                sure(test)
                raise unfollowed()
            value = merged(test, a, b)
        except EquationError as error:
            if kind != other:
                raise
            value = Unknown(error if error.placed else node.place.error(error.problem))
        if kind:
            raise Jump(kind, value)
        return value

    def _tried(self, branch: Node, scope: Scope) -> tuple[str, Value, Mapping[Any, Any]]:
        """How a branch ends, its value, and its changes, which are undone."""
        mark, kind = self.memory.mark(), ""
        try:
            value = self.value(branch, scope)
        except Jump as jump:
            kind, value = jump.kind, jump.value
        if isinstance(value, Array):
            value = replace(value)  # as it is before the changes are undone
        return kind, value, self.memory.undo(mark)

    def pass_through(self, body: Node, scope: Scope) -> bool:
        """Go through a loop's body once. Returns whether the loop goes on."""
        try:
            self.statements([*body.parts, body.made("continue")], scope)
        except Jump as jump:
            if jump.kind == "return":
                raise
            return jump.kind == "continue"
        return True

    def _for(self, node: Node, scope: Scope) -> Value:
        """Go through a loop. If it is too long or has no set length, its changes are unknown."""
        *target, head, body = node.parts
        source = self.value(head, scope) if target else None
        if self.on_loop and not self.tracing and self.on_loop(node, source, scope):
            return None
        mark, limit, count = self.memory.mark(), self.work + MAX_LOOP_WORK, 0
        try:
            if is_missing(source):
                known(scalar(source))
            members = arrays.members(source, self.language)
            while count < len(members) if target else known(library.truth(self.value(head, scope))):
                if self.work > limit or len(members) >= OPEN:
                    raise EquationError(_("This loop is too long to follow, or has no set length."))
                for each in target:
                    self.store(each, members[count], scope)
                count += 1
                if not self.pass_through(body, scope):
                    break
        except EquationError as error:
            unknown = Unknown(error if error.placed else node.place.error(error.problem))
            if self.work <= limit:  # a solver's call may be in it
                self.spoil([name for each in target for name in each.targets()], unknown, scope)
                self.pass_through(body, scope)
            for owner, key in self.memory.before(mark):
                self.memory.spoil(owner, key, unknown)
            raise unknown.error from None
        return None

    _while = _for
