"""Reads a loop over time, by going through its body once with a symbol for all that it carries.

Which values it carries is found by trial. Whatever one pass changes is a symbol in the next, until
a pass changes nothing new.
"""

from collections.abc import Iterator, Sequence, Sized
from dataclasses import replace
from typing import Any

from lv.equations.algebra import derivative, substitute
from lv.equations.entries import MAX_SPECIES
from lv.equations.programs import arrays, rehearsal
from lv.equations.programs.arrays import Cell
from lv.equations.programs.evaluator import Evaluator
from lv.equations.programs.library.operators import truth
from lv.equations.programs.memory import ABSENT, Slot
from lv.equations.programs.scalars import (
    STEP,
    combine,
    is_known,
    is_missing,
    known,
    name_of,
    varies,
)
from lv.equations.programs.spans import steps_while
from lv.equations.programs.stepping import as_model
from lv.equations.programs.syntax import PYTHON, Node, R, is_a_step, reassigned
from lv.equations.programs.tracing import Found
from lv.equations.programs.values import (
    ASSIGNED,
    KEY,
    OPEN,
    Array,
    Jump,
    Ramp,
    Scope,
    Unknown,
    Value,
    Zipped,
    array,
    scalar,
    stops_early,
    sure,
    unfollowed,
)
from lv.equations.tokens import EquationError, Token
from lv.equations.tree import ONE, ZERO, Expr, number, symbol
from lv.i18n import _

_MAX_PASSES = 8
_MAX_CARRIED = 64  # items in an array that is carried whole
_K = symbol(STEP)


def read_loop(run: Evaluator, fewest: int, node: Node, source: Value, scope: Scope) -> bool:
    """Read a loop of at least so many steps as the model. Returns whether it is one."""
    try:
        members = arrays.members(source, run.language)
        counter = _at_a_step(members) if node.kind == "for" else None
    except EquationError:
        return False
    if node.kind == "for" and (counter is None or len(members) < fewest):
        if counter is None and len(members) >= fewest and _feeds_back(node):
            run.doubts.append(node.place.error(_own_values(node.parts[0].targets()[-1])))
        return False
    loop, mark = Recurrence(run, node, scope, members), run.memory.mark()
    indexed = [n.parts[0].text for n in node.walk() if n.kind in {"index", "call"}]
    for name in {x for x in node.assigned() if indexed.count(x) > 1 and not any(scope.holders(x))}:
        run.memory.put(scope, name, Array(Ramp(None, 0, OPEN)))  # a history that was left out
    varying, notes, changed = scope.varying, len(run.notes), {}
    run.recurrence, run.tracing, scope.varying, run.names = loop, True, reassigned(node), {}
    try:
        loop.settle(counter)
        changed = run.memory.before(mark)
        result = run.solved(node.place, loop.model, loop.starts) if loop.is_model() else None
        run.doubts += [] if result else loop.failures
    except EquationError as error:
        run.unread.append(error if error.placed else node.place.error(error.problem))
        result, changed = Unknown(run.unread[-1]), changed or run.memory.before(mark)
    finally:
        run.recurrence, run.tracing, scope.varying = None, False, varying
    run.memory.undo(mark)
    if not (run.found and run.found.place is node.place):
        del run.notes[notes:]
    if not result:
        return False
    for owner, key in changed:
        kept = {} if owner in loop.growing else loop.first_cells(owner)
        run.memory.spoil(owner, key, result, kept)
    return True


def _feeds_back(loop: Node) -> bool:
    """Whether a loop gives some name a value that is made from that name."""
    return any(
        part.kind == "name" and part.text in node.parts[0].targets()
        for node in loop.walk()
        if node.kind == "assign"
        for part in node.parts[1].walk()
    )


def _own_values(name: str) -> str:
    return _(
        "{name} has a value of its own for each step. Write it as a formula in the time.", name=name
    )


def _at_a_step(members: Sequence[Value]) -> Value:
    """What a loop's variable is after some steps, if it goes evenly; otherwise None."""
    if isinstance(members, Zipped):
        return Array(tuple(map(_at_a_step, members.parts)), is_list=True)
    if not isinstance(members, Ramp) or members.changed or not members.step:
        return None
    return combine("+", scalar(members.first), combine("*", number(members.step), _K))


def _size(value: Value) -> int:
    return len(value.items) if isinstance(value, Array) else 1


def _moved(cell: Cell, way: Cell, steps: int = 1) -> Cell:
    return cell[0] + steps * way[0], cell[1] + steps * way[1]


class Recurrence:
    """One loop. A *history* is an array that gains an item, a row or a column with each step."""

    def __init__(self, run: Evaluator, node: Node, scope: Scope, members: Sequence[Value]) -> None:
        self.run, self.node, self.scope, self.members = run, node, scope, members
        self.steps = len(members) or OPEN
        self.stops: list[Token] = []  # the places of conditions on which it breaks off
        self.failures: list[EquationError] = []  # in the latest pass
        self._homes: dict[Array, Slot] = {}  # of histories, which x = c(x, new) makes anew
        self.clocks: dict[Expr, tuple[float, float]] = {}  # by formula: the start and the rise
        self._mark = run.memory.mark()  # where the latest pass was set up
        self.growing: dict[Array, Cell] = {}  # histories that are added to, and which way
        self._carried: dict[Slot, Any] = {}  # what stands in each slot when a pass begins
        self._pasts: dict[tuple[Array, Cell], Value] = {}  # and in the cells of histories
        self._start: dict[str, Value] = {}  # by symbol
        self._read: dict[tuple[Array, Cell], tuple[Cell, str]] = {}  # which way each moves; a name
        self._written: dict[tuple[Array, Cell], Cell] = {}
        self._overwritten: set[tuple[Array, Cell]] = set()  # of those that hold an earlier step's
        self._reread: set[tuple[Array, Cell]] = set()  # read only after being written in a pass
        self.histories: set[Array] = set()
        self._ways: dict[tuple[Array, Cell], Cell] = {}
        self._used: set[str] = set()
        self._test: Value = None
        self._sizes: dict[Array, int] = {}  # of growing arrays, as a pass begins
        self._next: dict[Expr, Value] = {}

    # What the evaluator asks

    def uses(self, values: Sequence[Value]) -> None:
        """Note the symbols that are worked with. A history cannot be, as a whole."""
        for value in values:
            if isinstance(value, Array) and value in self.histories:
                raise EquationError(
                    _("This uses all the earlier values at once. lv keeps only the latest few.")
                )
            for item in (
                value.items
                if isinstance(value, Array) and isinstance(value.items, tuple)
                else [value]
            ):
                self._used |= item.names if isinstance(item, Expr) else set()

    def extends(self, old: Value, new: Array) -> bool:
        """Whether an assignment only adds to an array, as x = c(x, new) does."""
        if not (
            isinstance(old, Array) and isinstance(old.items, tuple) and isinstance(new.items, tuple)
        ):
            return False
        return 0 < len(old.items) < len(new.items) and new.items[: len(old.items)] == old.items

    def grows(self, of: Array, axis: int | None) -> bool:
        """Whether an array gets longer along an axis."""
        return of in self.growing and (axis is None or bool(self.growing[of][min(axis, 1)]))

    def from_the_end(self, of: Array, indices: list[Value]) -> list[Value]:
        """With Python's x[-1] as the place that it has in a growing array."""
        first = indices[0]
        if (
            self.run.language is PYTHON
            and of in self.growing
            and isinstance(first, Expr)
            and first.value < 0
        ):
            return [combine("+", number(of.shape[0] + first.value), _K), *indices[1:]]
        return indices

    def moving(self, of: Array, indices: list[Value]) -> tuple[list[Cell], int | None, Cell]:
        """The cells that some indices pick at the first step, as `arrays.cells`, and their way."""
        timed = [x for x in indices if isinstance(x, Expr) and STEP in x.names]
        firsts = (substitute(x, {STEP: ZERO}) for x in timed)
        if self.run.language is PYTHON and any(is_known(x) and known(x) < 0 for x in firsts):
            raise EquationError(
                _(
                    "At the first step this index is negative, so Python counts it from the end "
                    "of the array. Start the loop later."
                )
            )
        (first, columns), (second, _columns) = (
            arrays.cells(
                of,
                [substitute(x, {STEP: k}) if isinstance(x, Expr) else x for x in indices],
                self.run.language,
            )
            for k in (ZERO, ONE)
        )
        way = _moved(second[0], first[0], -1) if first else (1, 0)
        if way not in {(1, 0), (0, 1)} or any(varies(derivative(x, STEP)) for x in timed):
            raise EquationError(
                _("This index does not go up by one with each step. Type the model as N(t+1) = ….")
            )
        return first, columns, way

    def read(self, of: Array, cell: Cell, way: Cell, name: str) -> Value:
        """The value in a cell that moves on with each step."""
        added = of in self.growing and arrays.position(of, cell) >= self._sizes[of]
        if (of, cell) in self._written and (of, cell) not in self._read:
            self._reread.add((of, cell))
        if not added:
            self._read.setdefault((of, cell), (way, name or self._name_of(of)))
            if (of, cell) in self._pasts and (of, cell) not in self._written:
                return self._pasts[of, cell]
        return of.items[arrays.position(of, cell)]

    def wrote(self, of: Array, cells: Sequence[Cell], way: Cell) -> None:
        """Note that such cells were assigned."""
        self._written |= {(of, cell): way for cell in cells}

    # Finding what is carried

    def settle(self, counter: Value) -> None:
        """Go through the body until all that it changes was a symbol beforehand."""
        run, (*target, head, body), notes = self.run, self.node.parts, len(self.run.notes)
        self._mark = run.memory.mark()
        for _pass in range(_MAX_PASSES):
            run.memory.undo(self._mark)
            self._mark, self.stops, self.failures = run.memory.mark(), [], []
            del run.notes[notes:]
            for (owner, key), value in self._carried.items():
                run.memory.put(owner, key, value)
            learnt = self._learnt()
            for of, cell in self._overwritten:
                # A branch that leaves such a cell alone must find the symbol in it.
                run.memory.become(
                    of, arrays.stored(of, {cell: self._pasts[of, cell]}, run.language)
                )
            for each in target:
                run.store(each, counter, self.scope)
            self._sizes = {of: len(of.items) for of in self.growing}
            self._read, self._written, self._used, begun = {}, {}, set(), run.memory.mark()
            self._test = None if target else run.value(head, self.scope)
            try:
                if not run.pass_through(body, self.scope):
                    self._used.clear()
            except Jump:
                refusal = unfollowed(_("a return inside a loop over time"))
                raise self.node.place.error(refusal.problem) from None
            self._learn(run.memory.before(begun))
            if learnt == self._learnt():
                return
        raise unfollowed(_("a loop that carries ever more values from step to step"))

    def _learnt(self) -> tuple[object, ...]:
        parts: tuple[Sized, ...] = self._pasts, self.growing, self.histories, self._overwritten
        return dict(self._carried), *(len(part) for part in parts)

    def _symbols_for(self, value: Value, name: str, rank: int = ASSIGNED) -> Value:
        """Something of the same form as a value, with a new symbol for each number in it."""
        if isinstance(value, Array) and len(value.items) <= _MAX_CARRIED:
            keys = value.names or [
                f"{name}{k + self.run.language.first}" for k in range(len(value.items))
            ]
            return replace(
                value,
                items=tuple(
                    self._symbols_for(x, key, KEY) for x, key in zip(value.items, keys, strict=True)
                ),
            )
        if not isinstance(value, Expr | Unknown | None):
            return Unknown(
                self.node.place.error(
                    _("There are too many species. Use at most {n}.", n=MAX_SPECIES)
                )
            )
        self._start[key := f"@{len(self._start)}"] = value
        self.run.names[key] = rank, name
        return symbol(key)

    def _learn(self, before: dict[Slot, Any]) -> None:
        self.histories |= {of for of, _cell in self._written}
        for (owner, key), old in before.items():
            new, stand_in = owner.slots[key], self._carried.get((owner, key))
            if isinstance(owner, Array):
                if key == "items":
                    self._learn_of_items(owner, old, before.get((owner, "columns"), owner.columns))
            elif (
                isinstance(old, Expr)
                and isinstance(new, Array)
                and len(new.items) > 1
                and old in (new.items[0], self._start.get(old.name))
            ):
                # In R and MATLAB, a history may start as one number.
                self._carried[owner, key] = arrays.vector(
                    (self._start.get(old.name, old),), self.run.language
                )
            elif isinstance(stand_in, Expr) and (clock := self._clock(stand_in, new)):
                self._carried[owner, key] = clock
            elif old is None and isinstance(new, Array) and self.run.language is R:
                continue  # a record of the results, which starts as NULL
            elif stand_in is None and old is not ABSENT:
                self._carried[owner, key] = self._symbols_for(old, key)
        for (of, cell), (way, name) in self._read.items():
            if (of, cell) not in self._pasts:
                self._learn_of_cell(of, cell, way, name, before)
        self._overwritten |= self._written.keys() & self._ways.keys()

    def _learn_of_items(self, of: Array, old: Sequence[Value], columns: int) -> None:
        way = (0, 1) if of.columns > max(columns, 1) else (1, 0)
        if len(of.items) - len(old) == of.shape[way[0]] and old:
            self.growing[of] = way
            self.histories.add(of)
            edge = [
                (of.shape[0] - 1, k) if way[0] else (k, of.shape[1] - 1)
                for k in range(of.shape[way[0]])
            ]
            self.wrote(of, edge, way)
        elif of not in self.histories and (of, "items") not in self._carried:
            whole = self._symbols_for(Array(old, names=of.names), self._name_of(of))
            if isinstance(whole, Array) and len(old) == len(of.items):
                self._carried[of, "items"] = whole.items
            else:
                refusal = unfollowed(
                    _("an array that changes its size or shape in a loop over time")
                )
                unknown = Unknown(self.node.place.error(refusal.problem))
                self._carried[of, "items"] = Ramp(unknown, 0, len(old))
                self.run.doubts.append(unknown.error)

    def _name_of(self, of: Array) -> str:
        return home[1] if (home := self._home_of(of)) else "x"

    def _home_of(self, of: Array) -> Slot | None:
        scopes = self.scope, self.run.top
        return next(((s, name) for s in scopes for name, x in s.slots.items() if x is of), None)

    def _learn_of_cell(
        self, of: Array, cell: Cell, way: Cell, name: str, before: dict[Slot, Any]
    ) -> None:
        """A cell that is read holds what an earlier step wrote, or else must never vary."""
        old = Array(*(before.get((of, key), of.slots[key]) for key in ("items", "columns")))
        lag = next(
            (m for m in range(1, MAX_SPECIES + 1) if (of, _moved(cell, way, m)) in self._written), 0
        )
        name += str(cell[way[0]] + self.run.language.first) if 1 not in of.shape else ""
        for back in range(1, lag + 1):
            if (of, each := _moved(cell, way, lag - back)) not in self._pasts:
                label = f"{name}_lag{back - 1}" if back > 1 else name
                rank = ASSIGNED if 1 in of.shape else KEY
                fits = each[0] < old.shape[0] and each[1] < old.shape[1]
                start = old.items[arrays.position(old, each)] if fits else None
                self._pasts[of, each] = self._symbols_for(start, label, rank)
                self._ways[of, each] = way
        if not lag and (of, cell) not in self._reread and not self._is_level(of, cell, way):
            self._pasts[of, cell] = Unknown(self.node.place.error(_own_values(name)))

    def _is_level(self, of: Array, cell: Cell, way: Cell) -> bool:
        """Whether a cell and all those beyond it hold one value."""
        own = {arrays.position(of, each) for array_, each in self._written if array_ is of}
        if isinstance(of.items, Ramp):
            first = arrays.position(of, cell) if of.items.changed else 0
            later = (k for k in of.items.changed if k >= first)
            return (
                not of.items.step
                and {*later} <= own
                and not any(
                    a is of
                    and c != cell
                    and way[0] * (c[1] == cell[1]) + way[1] * (c[0] == cell[0])
                    and c > cell
                    for a, c in self._written
                )
            )
        places = [
            arrays.position(of, _moved(cell, way, m))
            for m in range(of.shape[way[1]] - cell[way[1]])
        ]
        return (
            len(places) >= self.steps
            and len({of.items[k] for k in places if k not in own}) <= 1
            and not own & {*places[1:]}
        )

    def _clock(self, x: Expr, new: Value) -> Expr | None:
        """A variable as a formula in the steps, if it only counts them or keeps the time."""
        start, name = self._start.get(x.name), self.run.names.get(x.name, (0, ""))[1]
        tested = any(part.text == name for part in self.node.parts[-2].walk())
        if not (
            isinstance(new, Expr)
            and x in {"+": new.args, "-": new.args[:1] * tested}.get(new.op, ())
            and isinstance(start, Expr)
            and is_known(start)
        ):
            return None
        rise = new.args[new.args[0] == x]
        is_time = (
            name.lower() in {"t", "tt"} or "time" in name.lower() or is_a_step(name_of(rise.name))
        )
        if is_known(rise) and (rise == ONE or is_time):
            clock = combine(new.op, number(known(start)), combine("*", rise, _K))
            self.clocks[clock] = known(start), known(combine(new.op, ZERO, rise))
            return clock
        return None

    @property
    def sums_time(self) -> bool:
        """Whether the loop keeps its time by adding fractions, which are rounded."""
        return any(rise % 1 for _start, rise in self.clocks.values())

    # The model

    def _pairs(self, before: Value, after: Value) -> Iterator[tuple[Expr, Value]]:
        """Each symbol in a value, with what stands in its place in another."""
        if isinstance(before, Expr) and before.name in self._start:
            yield before, after
        elif isinstance(before, Array):
            size = len(before.items)
            if isinstance(after, Array) and len(after.items) == size:
                items = after.items
            else:
                items = Ramp(after if size == 1 or isinstance(after, Unknown) else None, 0, size)
            for k in range(size if size <= _MAX_CARRIED else 0):
                yield from self._pairs(before.items[k], items[k])

    def _turn(self, entry: tuple[tuple[Array, Cell], Cell]) -> int:
        """How early in a step a cell's history is written, which orders the variables."""
        (of, cell), way = entry
        return [*self._written, (of, _moved(cell, way))].index((of, _moved(cell, way)))

    def _updates(self) -> dict[Expr, Value]:
        """What each symbol that is used has become by the end of a pass."""
        pairs, records = dict[Expr, Value](), set[str]()
        for (owner, key), before, after in self._slots():
            own = dict(self._pairs(before, after))
            if own and not isinstance(after, Unknown) and _size(after) != _size(before):
                name = key if isinstance(owner, Scope) else self._name_of(owner)
                problem = _(
                    "The size of {name} goes from {old} to {new} in one step of this loop. It "
                    "must keep its size, or gain one value or row.",
                    name=name,
                    old=_size(before),
                    new=_size(after),
                )
                own = dict.fromkeys(own, Unknown(self.node.place.error(problem)))
                records |= {x.name for x in own if _size(after) > _size(before)}
                self.failures.append(self.node.place.error(problem))
            pairs |= own
        for (of, cell), way in sorted(self._ways.items(), key=self._turn):
            following = _moved(cell, way)
            after = (
                of.items[arrays.position(of, following)]
                if (of, following) in self._written
                else self._pasts[of, following]
            )
            pairs |= self._pairs(self._pasts[of, cell], after)
        self._used -= records  # they only collect results, unless another variable needs them
        found = dict[Expr, Value]()
        for _round in range(MAX_SPECIES):  # what is only handed on is used too
            found |= {x: new for x, new in pairs.items() if x.name in self._used}
            self.uses([x for x in found.values() if not isinstance(x, Array)])
        return found

    def _slots(self) -> Iterator[tuple[Slot, Value, Value]]:
        """Each slot that is carried, with its symbols and what it holds now."""
        for (owner, key), before in self._carried.items():
            now = owner.slots[key]
            if isinstance(owner, Scope):
                yield (owner, key), before, now
            else:
                yield (owner, key), Array(before), Array(now)

    def held(self, steps: int) -> dict[str, Value]:
        """What stands for each symbol when the loop has taken so many steps with plain numbers."""
        pairs = dict[Expr, Value]()
        for _slot, before, after in self._slots():
            pairs |= self._pairs(before, after)
        for (of, cell), way in self._ways.items():
            history = array(
                self._homes[of][0].slots[self._homes[of][1]] if of in self._homes else of
            )
            item = history.items[arrays.position(history, _moved(cell, way, steps))]
            pairs |= self._pairs(self._pasts[of, cell], item)
        return {x.name: value for x, value in pairs.items()}

    def is_model(self) -> bool:
        """Whether the loop does more than count and add up."""
        self._next = self._updates()
        symbols = {x.name for x in self._next}
        for x, new in self._next.items():
            adds = isinstance(new, Expr) and new.op == "+" and new.args[0] == x
            if not (adds and symbols.isdisjoint(scalar(new).args[1].names)) and new != x:
                return True
        return False

    def starts(self) -> list[Value]:
        """What the variables held before the loop."""
        return [self._start[x.name] for x in self._next]

    def first_cells(self, of: object) -> dict[int, Value]:
        """The starts in a history, by position."""
        places = (arrays.position(a, cell) for a, cell in self._ways if a is of)
        return (
            {k: of.items[k] for k in places if k < len(of.items)} if isinstance(of, Array) else {}
        )

    def model(self) -> Found:
        """The generations that the loop works out, or the rates of which it takes steps."""
        run, place = self.run, self.node.place
        clocks = {x.name: clock for x, new in self._next.items() if (clock := self._clock(x, new))}
        start = {x.name: sure(self._start[x.name]) for x in self._next if x.name not in clocks}
        updates = {x: substitute(scalar(self._next[symbol(x)]), clocks) for x in start}
        if self._test is not None:
            test = substitute(truth(sure(self._test)), clocks)
            self.steps = steps_while(test, self.clocks)
            self.stops += [place] * bool(test.names & updates.keys())
        if any(self._pasts[each] in self._next for each in self._overwritten):
            text = _(
                "The loop on line {line} changes a value that it has stored. lv shows each value "
                "as it was first stored."
            )
            run.note(text, place)
        found = as_model(Found(place, updates, start))
        self.steps = self._checked(found) or self.steps
        if self.sums_time:
            rehearsal.check_times(self, updates.values())
        dt = found.step[1] if found.step else 1
        return replace(found, end=self.steps * dt if self.steps < OPEN // 2 else None)

    def _checked(self, found: Found) -> int | None:
        """The steps that the loop takes with plain numbers, if that is known."""
        run = self.run
        self._homes = {of: home for of in self.histories if (home := self._home_of(of))}
        run.memory.undo(self._mark)
        run.recurrence, run.tracing = None, False
        names = {name for rate in found.rates.values() for name in rate.names}
        is_whole = not any(is_missing(symbol(name)) for name in names)
        steps = rehearsal.check(self, found) if is_whole else None
        if self.stops and steps and steps < self.steps:
            text = _("With these values, the loop on line {line} stops after step {step}.")
            run.note(text, found.place, step=steps)
        else:
            for place in dict.fromkeys(self.stops):
                run.note(stops_early(), place)
        return steps
