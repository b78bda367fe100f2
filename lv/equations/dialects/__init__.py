"""The tidying stage in front of the reader: text as people paste it, to plain statements.

Each module has small rules for one kind of form. They work on characters or on tokens, and keep
every token's place in the user's text. Nothing is run.
"""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from lv.equations.dialects import (
    derivatives,
    dressing,
    flow_lines,
    generations,
    increments,
    programs,
    statements,
    units,
    xpp,
)
from lv.equations.dialects.event_lines import EventLine, taken_out
from lv.equations.dialects.flavour import Flavour, flavour_of
from lv.equations.dialects.flow_lines import FlowLine
from lv.equations.dialects.masks import place
from lv.equations.dialects.statements import Statement
from lv.equations.notes import Note
from lv.equations.tokens import MAX_NESTING, EquationError, Tokens, too_deep


class Tidied(NamedTuple):
    """Statements with a token of the kind "rate" or "rate2" for each derivative, and notes."""

    statements: list[Statement]
    notes: list[Note]
    flavour: Flavour
    shown: Collection[str]  # definitions that the text itself asks to have shown
    events: list[EventLine]
    generations: Collection[str]  # the variables whose "rate" is their next generation
    flows: list[FlowLine]
    once: Collection[tuple[int, int]]  # the line and column of each name that stands before a ~


def _check_brackets(text: str) -> None:
    """Refuse early what the rules, which match brackets again and again, would be slow on."""
    depth = 0
    for bracket in re.finditer(r"[(\[{]|([)\]}])", text):
        depth = max(depth - 1, 0) if bracket[1] else depth + 1
        if depth > 2 * MAX_NESTING:
            line, column = place(text, bracket.start())
            raise EquationError(too_deep(), column, column + 1, line)


def _undressed(
    lines: Sequence[str], notes: list[Note]
) -> tuple[str, list[EventLine], Flavour, Collection[str]]:
    """The text with only its statements left, its events, its flavour, and what it has shown."""
    text = "\n".join(lines)
    _check_brackets(text)
    text, events = taken_out(text)
    flavour = flavour_of(text)
    text, shown = xpp.undressed(text) if flavour.xpp else (text, [])
    return dressing.undressed(text, flavour, notes), events, flavour, shown


def _event_parts(events: Sequence[EventLine]) -> list[Tokens]:
    return [p for e in events for p in (*e.timing.values(), *(c.right for c in e.changes))]


def stretches(lines: Sequence[str]) -> tuple[list[Tokens], Flavour]:
    """The tokens of each statement and of each part of an event, before any has been dropped."""
    text, flows = flow_lines.taken_out("\n".join(lines))
    text, events, flavour, _shown = _undressed(text.split("\n"), [])
    rates = (flow.rate for flow in flows)
    return [*statements.split_up(text, flavour), *_event_parts(events), *rates], flavour


def tidy(lines: Sequence[str]) -> Tidied:
    """Apply every rule. Raises EquationError at a construct that is known and cannot be read."""
    notes = list[Note]()
    text, flows = flow_lines.taken_out("\n".join(lines))
    text, once = flow_lines.drawn_once(text)
    text, events, flavour, shown = _undressed(text.split("\n"), notes)
    text, stepped = generations.marked(text)
    text, changed = increments.marked(text, stepped, notes)
    found = statements.split_up(text, flavour)
    found = xpp.in_one_case(found) if flavour.xpp else found
    found = statements.separated(derivatives.marked(found, notes), flavour)
    found, stepped = increments.spelt_out(found, changed), stepped | changed
    parts = _event_parts(events) + [flow.rate for flow in flows]
    tidied = programs.equations_in(found, flavour, notes, {t.name for p in parts for t in p} - {""})
    plain = units.without_units(tidied, lines, notes)
    return Tidied(plain, notes, flavour, shown, events, stepped, flows, once)
