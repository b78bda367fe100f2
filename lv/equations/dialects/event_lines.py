"""Takes lines such as `at 10: P = 0.5 P` out of the text, and cuts each into its parts."""

import re
from itertools import pairwise
from typing import NamedTuple

from lv.equations.dialects.masks import mask, place, refuse
from lv.equations.dialects.statements import Statement, sides
from lv.equations.tokens import (
    Token,
    Tokens,
    between_numbers,
    comma_in_number,
    outermost,
    spelling,
    split,
    tokenize,
)
from lv.i18n import _

_BEGINS = r"(?:^|(?<=;))[^\S\n]*"
# With a capital, the word may open a heading such as "At equilibrium:".
_KEYWORD = (
    r"(?:(?:at|every|when)(?=[ \t(])|(?i:at|every)(?= +(?:[\d.]|t\b))|(?i:when)(?= [^:\n]*[<>≤≥]))"
)
_EVENT = (
    rf"{_BEGINS}{_KEYWORD}(?! *=)[^:;#\n]*:(?=[^#\n]*(?:=|<-|->|→))(?:(?!; *{_KEYWORD})[^#\n])*"
)
_NO_COLON = rf"{_BEGINS}(?i:(?:at|every) +(?:t *= *)?[\d.]+[, ]|when +\w[^=\n]*[<>≤≥]=?)[^:\n]*=.*"


class EventLine(NamedTuple):
    """An event's keyword, the tokens after it and after any `from` and `to`, and its changes."""

    keyword: Token
    timing: dict[str, Tokens]  # under "", "from" and "to"
    changes: list[Statement]


def how_to_write() -> str:
    """The forms of an event, for a message."""
    return _(
        "Write an event as in “at 10: P = 0.5 P”, “every 1: N = N - 5” or “when N > 50: N = 25”."
    )


def without_events(text: str) -> str:
    """The text with its events blanked."""
    return mask(text, _EVENT)


def taken_out(text: str) -> tuple[str, list[EventLine]]:
    """The text with its events blanked, and those events."""
    found = []
    for match in re.finditer(_EVENT, text, re.MULTILINE):
        line, column = place(text, match.start())
        found.append(_parts(list(tokenize(" " * column + match[0], line))))
    text = without_events(text)
    refuse(text, _NO_COLON, how_to_write)
    return text, found


def _parts(tokens: Tokens) -> EventLine:
    keyword = tokens[0]._replace(text=tokens[0].text.lower())
    colon = next((k for k, token in enumerate(tokens) if token.kind == ":"), 0)
    for before, token in pairwise(tokens):
        if token.kind == "%" and before.kind == "number":
            raise token.error(_("Write a percentage as a fraction: 0.05 for 5%."))
    for k in outermost(tokens):
        if between_numbers(tokens, k):
            raise comma_in_number(tokens, k)
    timing: dict[str, Tokens] = {"": []}
    part = timing[""]
    for token in tokens[1:colon]:
        word = {"from": "from", "to": "to", "until": "to"}.get(token.name)
        if word and keyword.text == "every" and word not in timing:
            part = timing[word] = []
        else:
            part.append(token)
    for part in timing.values() if keyword.text != "when" else ():
        del part[: 2 * (spelling(part[:2]) == "t =")]
    changes = [_change(piece) for piece in split(tokens[colon + 1 :], ",", ";")]
    if not (all(timing.values()) and changes):
        raise keyword.error(how_to_write(), tokens[-1])
    if equals := next((token for token in timing[""] if token.kind in {"=", "=="}), None):
        raise equals.error(
            _("A run seldom meets a value exactly. Compare with < or >.")
            if keyword.text == "when"
            else how_to_write()
        )
    return EventLine(keyword, timing, changes)


def _change(tokens: Tokens) -> Statement:
    """One change, with N += 5 and N -> 5 written as assignments."""
    name, marks = tokens[0], spelling(tokens[1:3])
    if re.fullmatch(r"[-+*/] =", marks) and tokens[3:]:
        brackets = tokens[3].standing_for("("), tokens[-1].standing_for(")")
        tokens = [name, tokens[2], name, tokens[1], brackets[0], *tokens[3:], brackets[1]]
    elif marks.startswith("->") or marks == "< -":
        tokens = [name, tokens[1].standing_for("="), *tokens[2 + (marks == "< -") :]]
    change = sides(tokens)
    if not change or not change.name:
        raise name.error(how_to_write(), tokens[-1])
    return change
