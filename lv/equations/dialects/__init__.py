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
    generations,
    increments,
    lookalikes,
    rate_names,
    statements,
    subscripts,
    units,
    xpp,
)
from lv.equations.dialects.event_lines import EventLine, taken_out
from lv.equations.dialects.flavour import Flavour, flavour_of
from lv.equations.dialects.masks import place
from lv.equations.dialects.statements import Statement
from lv.equations.notes import Note
from lv.equations.tokens import MAX_NESTING, EquationError, Tokens, too_deep


class Tidied(NamedTuple):
    """Statements with a token of the kind "rate" or "rate2" for each derivative, and notes."""

    statements: list[Statement]
    notes: list[Note]
    flavour: Flavour
    script: xpp.Script
    events: list[EventLine]
    generations: Collection[str]  # the variables whose "rate" is their next generation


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
) -> tuple[str, list[EventLine], Flavour, xpp.Script]:
    """The text with only its statements left, its events, its flavour, and its settings."""
    text = "\n".join(lines)
    _check_brackets(text)
    text, events = taken_out(text)
    flavour = flavour_of(text)
    script = xpp.Script()
    text = xpp.undressed(text, script) if flavour.xpp else text
    return dressing.undressed(text, flavour, notes), [*script.events, *events], flavour, script


def _event_parts(events: Sequence[EventLine]) -> list[Tokens]:
    return [p for e in events for p in (*e.timing.values(), *(c.right for c in e.changes))]


def stretches(lines: Sequence[str]) -> tuple[list[Tokens], Flavour]:
    """The tokens of each statement and of each part of an event, before any has been dropped."""
    text, events, flavour, _script = _undressed(lines, [])
    return [*statements.split_up(text), *_event_parts(events)], flavour


def tidy(lines: Sequence[str]) -> Tidied:
    """Apply every rule. Raises EquationError at a construct that is known and cannot be read."""
    notes = list[Note]()
    text, events, flavour, script = _undressed(lines, notes)
    text, stepped = generations.marked(text)
    text, changed = increments.marked(text, stepped, notes)
    found = lookalikes.variants_apart(statements.split_up(text), text, notes)
    if flavour.xpp:
        lefts = [change.left for event in events for change in event.changes]
        parts = [*lefts, *_event_parts(events)]
        for old, new in zip([*found, *parts], xpp.in_one_case(found, parts), strict=True):
            old[:] = new
    found = statements.separated(derivatives.marked(found, notes), flavour)
    found, stepped = increments.spelt_out(found, changed), stepped | changed
    tidied = subscripts.with_subscripts(list(map(statements.statement_of, found)), notes)
    tidied = rate_names.with_rates(tidied)
    return Tidied(
        units.without_units(tidied, lines, notes), notes, flavour, script, events, stepped
    )
