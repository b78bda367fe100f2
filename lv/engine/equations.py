"""Read a list of lines into equations: rates, definitions, values and starts."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from lv.engine.algebra import substitute
from lv.engine.names import canonical
from lv.engine.parser import MAX_DEPTH, parse
from lv.engine.tokens import EquationError, Token, tokenize
from lv.engine.tree import FUNCTIONS, MATH_ERRORS, PI, TIME, Expr, evaluate, names_in_order
from lv.engine.words import MAX_NAME_LENGTH, Vocabulary, is_simple
from lv.i18n import _

MAX_SPECIES = 8
MAX_PARAMETERS = 80
MAX_LINES = 100
MAX_LINE_LENGTH = 400
MAX_TOTAL_LENGTH = 4000
# Nodes in one rate, with its definitions written out.
MAX_SIZE = 300
RESERVED = frozenset({TIME, PI, *FUNCTIONS})


@dataclass
class Reading:
    """What a list of lines says."""

    rates: dict[str, Expr] = field(default_factory=dict)  # by species, definitions written out
    definitions: dict[str, Expr] = field(default_factory=dict)  # F = a N
    values: dict[str, float] = field(default_factory=dict)  # a = 0.5
    start: dict[str, float] = field(default_factory=dict)  # N(0) = 10
    notes: list[str] = field(default_factory=list)

    @property
    def parameters(self) -> list[str]:
        """The names in the rates that are neither species nor time, in reading order."""
        names = dict.fromkeys(n for rate in self.rates.values() for n in names_in_order(rate))
        return [name for name in names if name not in self.rates and name not in RESERVED]


class _Statement(NamedTuple):
    line: int
    kind: str  # "rate", "start" or "definition"
    name: str
    right: list[Token]


@contextmanager
def _on_line(line: int) -> Iterator[None]:
    try:
        yield
    except EquationError as error:
        error.line = line
        raise


def read_equations(lines: Sequence[str], declared: Collection[str] = ()) -> Reading:
    """Read equations. `declared` names are never taken for products."""
    if len(lines) > MAX_LINES or sum(map(len, lines)) > MAX_TOTAL_LENGTH:
        problem = _(
            "The equations are too long. Keep to {lines} lines and {characters} characters.",
            lines=MAX_LINES,
            characters=MAX_TOTAL_LENGTH,
        )
        raise EquationError(problem)
    statements = _statements(lines)
    vocabulary = _vocabulary(statements, declared)
    reading = Reading()
    trees = {}
    for statement in statements:
        with _on_line(statement.line):
            trees[statement.line], notes = parse(lines[statement.line], statement.right, vocabulary)
        reading.notes += [note for note in notes if note not in reading.notes]
    defined = {s.name for s in statements if s.kind == "definition" and trees[s.line].names - {PI}}
    for statement in sorted(statements, key=lambda s: s.kind == "rate"):
        with _on_line(statement.line):
            _record(reading, statement, trees[statement.line], defined, vocabulary)
    if len(reading.parameters) > MAX_PARAMETERS:
        raise EquationError(_("There are too many parameters. Use at most {n}.", n=MAX_PARAMETERS))
    return reading


def _statements(lines: Sequence[str]) -> list[_Statement]:
    statements: list[_Statement] = []
    for index, line in enumerate(lines):
        with _on_line(index):
            if len(line) > MAX_LINE_LENGTH:
                problem = _("This line is too long. Keep to {n} characters.", n=MAX_LINE_LENGTH)
                raise EquationError(problem, MAX_LINE_LENGTH, len(line))
            tokens = tokenize(line.partition("#")[0])
            if len(tokens) > 1:
                statements.append(_statement(index, tokens))
                _check_against_earlier(statements, tokens[0])
    if not any(statement.kind == "rate" for statement in statements):
        raise EquationError(_("There is no rate equation. Write one such as N' = r N."))
    return statements


def _statement(line: int, tokens: list[Token]) -> _Statement:
    equals = next((i for i, token in enumerate(tokens) if token.kind == "="), len(tokens) - 1)
    left = [token.text if token.kind in {"word", "number"} else token.kind for token in tokens]
    kind = name = ""
    match left[: equals + 1]:
        case [word, "'", "="] | [word, "'", "(", "t", ")", "="] | ["d", word, "/", "dt", "="]:
            kind, name = "rate", word
        case [word, "/", "dt", "="] | [word, "(", "t", ")", "/", "dt", "="] if word[0] == "d":
            kind, name = "rate", word[1:]
        case [word, "(", "0", ")", "="]:
            kind, name = "start", word
        case [word, "="]:
            kind, name = "definition", word
    place = tokens[0].start, tokens[equals].start
    if not name[:1].isalpha():
        raise EquationError(_("Start the line with a rate, such as N' = or dN/dt =."), *place)
    name = canonical(name)
    if name in RESERVED:
        raise EquationError(_("“{name}” is taken. Choose another name.", name=name), *place)
    if len(name) > MAX_NAME_LENGTH:
        raise EquationError(_("Shorten this name to {n} characters.", n=MAX_NAME_LENGTH), *place)
    return _Statement(line, kind, name, tokens[equals + 1 :])


def _check_against_earlier(statements: list[_Statement], first: Token) -> None:
    *earlier, new = statements
    if any(s.name == new.name and (s.kind == "start") == (new.kind == "start") for s in earlier):
        problem = _("{name} is given twice. Remove one of the lines.", name=new.name)
        raise EquationError(problem, first.start, first.end)
    if sum(s.kind == "rate" for s in statements) > MAX_SPECIES:
        problem = _("There are too many species. Use at most {n}.", n=MAX_SPECIES)
        raise EquationError(problem, first.start, first.end)


def _vocabulary(statements: list[_Statement], declared: Collection[str]) -> Vocabulary:
    species = {s.name for s in statements if s.kind == "rate"}
    words = {canonical(t.text) for s in statements for t in s.right if t.kind == "word"}
    others = {s.name for s in statements} | set(declared)
    # A letter that stands alone is a name, but x2 beside a species x deserves a note.
    others |= {w for w in words if is_simple(w) and w.rstrip("0123456789") not in species}
    return Vocabulary(species, others)


def _record(
    reading: Reading, statement: _Statement, tree: Expr, defined: set[str], vocabulary: Vocabulary
) -> None:
    place = statement.right[0].start, statement.right[-1].start
    if statement.kind == "start":
        if statement.name not in vocabulary.species:
            problem = _("{name} has no rate equation. Add {name}' = ….", name=statement.name)
            raise EquationError(problem, 0, place[0])
        reading.start[statement.name] = _constant(tree, place)
    elif statement.kind == "definition" and statement.name not in defined:
        reading.values[statement.name] = _constant(tree, place)
    else:
        tree = substitute(tree, reading.definitions)
        if early := sorted(tree.names & defined):
            problem = _("{name} is used before it is defined. Define it above.", name=early[0])
            raise EquationError(problem, *place)
        if tree.size > MAX_SIZE or tree.depth > MAX_DEPTH:
            raise EquationError(_("This equation has too many terms. Shorten it."), *place)
        _check_constants(tree, place)
        (reading.rates if statement.kind == "rate" else reading.definitions)[statement.name] = tree


def _check_constants(tree: Expr, place: tuple[int, int]) -> None:
    if not tree.names:
        _constant(tree, place)
    else:
        for arg in tree.args:
            _check_constants(arg, place)


def _constant(tree: Expr, place: tuple[int, int]) -> float:
    if tree.names - {PI}:
        raise EquationError(_("A start must be a number, as in N(0) = 10."), *place)
    try:
        value = evaluate(tree, {})
    except MATH_ERRORS:
        value = math.nan
    if not math.isfinite(value):
        problem = _("A number here is too large or undefined. Check powers and divisions.")
        raise EquationError(problem, *place)
    return value
