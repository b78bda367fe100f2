"""Read a list of lines into equations: rates, definitions, values and starts."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from lv.equations.algebra import substitute
from lv.equations.names import canonical
from lv.equations.parser import MAX_DEPTH, parse, spelling
from lv.equations.tokens import EquationError, Token, tokenize
from lv.equations.tree import FUNCTIONS, MATH_ERRORS, PI, TIME, Expr, evaluate, names_in_order
from lv.equations.words import MAX_NAME_LENGTH, Vocabulary, is_simple
from lv.i18n import _

MAX_SPECIES = 8  # the search for equilibria visits all 2^8 sets of species
MAX_PARAMETERS = 80  # eight species that all interact have 8 + 64
MAX_LINES = 100  # room for a line for each rate, start and parameter
MAX_LINE_LENGTH = 400  # this and the next keep reading quick, whatever a link holds
MAX_TOTAL_LENGTH = 4000
MAX_SIZE = 300  # nodes in one rate, since writing definitions out can double it with each line
MAX_TOTAL_SIZE = 600  # nodes in all the rates, which sets the cost of a step
RESERVED = frozenset({TIME, PI, *FUNCTIONS})
# Left-hand sides, with a space between tokens. Rates are matched with their brackets left out.
_RATE_FORMS = (
    r"(\w+) '(?: t)?",
    r"(?:frac )?d ?(\w+)(?: t)?(?: /)? d ?t",
    r"(?:frac )?d(?: /)? d ?t (\w+)(?: t)?",
)
_DOT_ABOVE = "\u0307"


@dataclass
class ParsedEquations:
    """The rates, definitions, values and starts in some lines, and notes on how they were read."""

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
    """One line: what its left-hand side says, and the tokens of its right."""

    line: int
    kind: str  # "rate", "start" or "definition"
    name: str
    right: list[Token]
    arguments: tuple[str, ...]  # ( N ) in F(N) = ...


@contextmanager
def _on_line(line: int) -> Iterator[None]:
    try:
        yield None
    except EquationError as error:
        error.line = line
        raise


def read_equations(lines: Sequence[str], declared: Collection[str] = ()) -> ParsedEquations:
    """Parse the lines of a model, or raise EquationError.

    `declared` names, such as a model file's parameters, are never taken for products.
    """
    if len(lines) > MAX_LINES or sum(map(len, lines)) > MAX_TOTAL_LENGTH:
        text = _("The equations are too long. Keep to {lines} lines and {characters} characters.")
        raise EquationError(text.format(lines=MAX_LINES, characters=MAX_TOTAL_LENGTH))
    statements = _statements(lines)
    vocabulary = _vocabulary(statements, declared)
    parsed = ParsedEquations()
    trees = {}
    for statement in statements:
        with _on_line(statement.line):
            trees[statement.line], notes = parse(lines[statement.line], statement.right, vocabulary)
        parsed.notes += [note for note in notes if note not in parsed.notes]
    defined = {s.name for s in statements if s.kind == "definition" and trees[s.line].names - {PI}}
    for statement in sorted(statements, key=lambda s: s.kind == "rate"):
        with _on_line(statement.line):
            if statement.kind == "start" and statement.name not in vocabulary.species:
                problem = _("{name} has no rate equation. Add {name}' = ….", name=statement.name)
                raise EquationError(problem, 0, statement.right[0].start)
            _record(parsed, statement, trees[statement.line], defined)
    if len(parsed.parameters) > MAX_PARAMETERS:
        raise EquationError(_("There are too many parameters. Use at most {n}.", n=MAX_PARAMETERS))
    if sum(rate.size for rate in parsed.rates.values()) > MAX_TOTAL_SIZE:
        raise EquationError(_("Together these equations have too many terms. Shorten them."))
    used = {name for tree in trees.values() for name in tree.names}
    unused = (name for name in parsed.values if name not in used)
    parsed.notes += [_("{name} is given a value but is not used.", name=name) for name in unused]
    return parsed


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
    left = spelling(tokens[:equals])
    kind, name = _subject(left)
    place = tokens[0].start, max(tokens[equals].start, tokens[0].end)
    if left[1:3] == ("'", "'"):
        problem = _("Write a second derivative as two equations, such as x' = v and v' = -x.")
        raise EquationError(problem, *place)
    if tokens[equals].kind != "=" or not name[:1].isalpha():
        raise EquationError(_("Start the line with a rate, such as N' = or dN/dt =."), *place)
    if name in RESERVED:
        raise EquationError(_("“{name}” is taken. Choose another name.", name=name), *place)
    if len(name) > MAX_NAME_LENGTH:
        raise EquationError(_("Shorten this name to {n} characters.", n=MAX_NAME_LENGTH), *place)
    arguments = {"rate": ("(", TIME, ")"), "definition": left[1:]}.get(kind, ())
    return _Statement(line, kind, name, tokens[equals + 1 :], arguments)


def _subject(left: tuple[str, ...]) -> tuple[str, str]:
    """The kind of statement that a left-hand side opens, and the name that it is about."""
    bare = " ".join(text for text in left if text not in {"(", ")"})
    undotted = unicodedata.normalize("NFD", bare).replace(_DOT_ABOVE, "", 1)
    if undotted != unicodedata.normalize("NFD", bare):
        bare = canonical(undotted).replace(" t", "") + " '"
    for form in _RATE_FORMS:
        if match := re.fullmatch(form, bare):
            return "rate", match[1]
    if match := re.fullmatch(r"(\w+) \( 0 \)", " ".join(left)):
        return "start", match[1]
    match = re.fullmatch(r"(\w+)(?: \( [^\W\d]\w*(?: , [^\W\d]\w*)* \))?", " ".join(left))
    return "definition", match[1] if match else ""


def _check_against_earlier(statements: list[_Statement], first: Token) -> None:
    *earlier, new = statements
    kinds = {s.kind for s in earlier if s.name == new.name}
    if {"rate", "definition"} <= {*kinds, new.kind}:
        problem = _("{name} has a rate equation. Give its start as {name}(0) = ….", name=new.name)
        raise first.error(problem)
    if new.kind in kinds:
        raise first.error(_("{name} is given twice. Remove one of the lines.", name=new.name))
    if sum(s.kind == "rate" for s in statements) > MAX_SPECIES:
        raise first.error(_("There are too many species. Use at most {n}.", n=MAX_SPECIES))


def _vocabulary(statements: list[_Statement], declared: Collection[str]) -> Vocabulary:
    species = {s.name for s in statements if s.kind == "rate"}
    words = {canonical(t.text) for s in statements for t in s.right if t.kind == "word"}
    given = {s.name for s in statements} | set(declared)
    # A letter that stands alone is a name, but x2 beside a species x deserves a note.
    others = {w for w in words if is_simple(w) and w.rstrip("0123456789") not in species}
    arguments = {s.name: s.arguments for s in statements if s.arguments}
    return Vocabulary(species, given | others, given, arguments)


def _record(parsed: ParsedEquations, statement: _Statement, tree: Expr, defined: set[str]) -> None:
    """Add a statement to the result. `defined` holds the names of formulas, not of numbers."""
    place = statement.right[0].start, statement.right[-1].start
    if statement.kind == "start":
        parsed.start[statement.name] = _constant(tree, place)
    elif statement.kind == "definition" and statement.name not in defined:
        parsed.values[statement.name] = _constant(tree, place)
    else:
        tree = substitute(tree, parsed.definitions)
        if early := sorted(tree.names & defined):
            problem = _("{name} is used before it is defined. Define it above.", name=early[0])
            raise EquationError(problem, *place)
        if tree.size > MAX_SIZE or tree.depth > MAX_DEPTH:
            raise EquationError(_("This equation has too many terms. Shorten it."), *place)
        _check_constants(tree, place)
        (parsed.rates if statement.kind == "rate" else parsed.definitions)[statement.name] = tree


def _check_constants(tree: Expr, place: tuple[int, int]) -> None:
    """Refuse a constant part, such as 1/0, that has no finite value."""
    if tree.names <= {PI}:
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
