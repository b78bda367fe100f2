"""The tidying stage in front of the reader: text as people paste it, to plain statements.

Each module has small rules for one kind of form. They work on characters or on tokens, and keep
every token's place in the user's text. Nothing is run.
"""

import re
from collections.abc import Callable, Sequence

from lv.equations.dialects import (
    derivatives,
    dressing,
    flow_lines,
    generations,
    increments,
    lookalikes,
    rate_names,
    statements,
    subscripts,
    units,
    xpp,
)
from lv.equations.dialects.draft import Draft
from lv.equations.dialects.event_lines import taken_out
from lv.equations.dialects.flavour import Flavour, flavour_of
from lv.equations.dialects.masks import place
from lv.equations.dialects.statements import Statement
from lv.equations.tokens import MAX_NESTING, EquationError, Tokens, too_deep


def _check_brackets(text: str) -> None:
    """Refuse early what the rules, which match brackets again and again, would be slow on."""
    depth = 0
    for bracket in re.finditer(r"[(\[{]|([)\]}])", text):
        depth = max(depth - 1, 0) if bracket[1] else depth + 1
        if depth > 2 * MAX_NESTING:
            line, column = place(text, bracket.start())
            raise EquationError(too_deep(), column, column + 1, line)


def _undressed(lines: Sequence[str]) -> Draft:
    """The text with only its statements left, and its flows, events and settings set aside."""
    text, flows = flow_lines.taken_out("\n".join(lines))
    text, once = flow_lines.drawn_once(text)
    _check_brackets(text)
    text, events = taken_out(text)
    draft = Draft(text, flavour_of(text), events, flows, once)
    text = xpp.undressed(text, draft.script) if draft.flavour.xpp else text
    draft.text = dressing.undressed(text, draft.flavour, draft.notes)
    draft.events[:0] = draft.script.events
    return draft


def stretches(lines: Sequence[str]) -> tuple[list[Tokens], Flavour]:
    """The tokens of each statement and of each part of an event, before any has been dropped."""
    draft = _undressed(lines)
    rates = (flow.rate for flow in draft.flows)
    return [*statements.split_up(draft.text), *draft.event_formulas, *rates], draft.flavour


def _in_one_case(draft: Draft) -> list[Tokens]:
    if not draft.flavour.xpp:
        return draft.lines
    parts = [*(c.left for event in draft.events for c in event.changes), *draft.event_formulas]
    for old, new in zip([*draft.lines, *parts], xpp.in_one_case(draft.lines, parts), strict=True):
        old[:] = new
    return draft.lines


# Each gives the draft's next `lines`. A new kind of line is one more, which takes its own out.
_PASSES: tuple[Callable[[Draft], list[Tokens]], ...] = (
    lambda draft: statements.split_up(draft.text),
    lambda draft: lookalikes.variants_apart(draft.lines, draft.text, draft.notes),
    _in_one_case,
    lambda draft: derivatives.marked(draft.lines, draft.notes),
    lambda draft: statements.separated(draft.lines, draft.flavour),
    lambda draft: increments.spelt_out(draft.lines, draft.increments),
)


def tidy(lines: Sequence[str]) -> tuple[list[Statement], Draft]:
    """Statements with a token of the kind "rate" or "rate2" for each derivative, and all else.

    Raises EquationError at a construct that is known and cannot be read.
    """
    draft = _undressed(lines)
    draft.text, stepped = generations.marked(draft.text)
    draft.text, draft.increments = increments.marked(draft.text, stepped, draft.notes)
    draft.generations = stepped | draft.increments
    for each in _PASSES:
        draft.lines = each(draft)
    found = subscripts.with_subscripts(list(map(statements.statement_of, draft.lines)), draft.notes)
    return units.without_units(rate_names.with_rates(found), lines, draft.notes), draft
