"""Subscripts in typed equations, such as y(1) and p[2]."""

import re

from lv.equations.dialects.derivatives import RATES
from lv.equations.dialects.statements import Statement
from lv.equations.notes import Note, multiply, read_as
from lv.equations.tokens import Tokens, spelling
from lv.equations.words import KEYWORDS, function_called
from lv.i18n import _


def with_subscripts(statements: list[Statement], notes: list[Note]) -> list[Statement]:
    """With y[1] as the word y1. A function is no vector, and N(0) on the left is a start."""
    plain = {s.left[0].name for s in statements if len(s.left) > 3 and s.left[2].name}
    plain |= {*KEYWORDS, *(t.text for s in statements for t in s.left if t.kind in RATES)}

    def joined(tokens: Tokens) -> Tokens:
        found = list(tokens)
        for k in range(len(tokens) - 4, -1, -1):
            word, opening, index, last = tokens[k : k + 4]
            fits = re.fullmatch(r"\( \d\d? \)", spelling([opening, index, last])) and word.touches(
                opening
            )
            if fits and word.name and word.name not in plain and not function_called(word.name):
                found[k : k + 4] = [
                    word._replace(text=word.name + index.text, end=last.end, base=word.name)
                ]
        return found

    result = [
        Statement(
            s.left if spelling(s.left[1:]) == "( 0 )" else joined(s.left), s.equals, joined(s.right)
        )
        for s in statements
    ]
    firsts = {t.base: t for s in reversed(result) for t in reversed(s.right) if t.base}
    for t in reversed(firsts.values()):
        meaning, edit = (
            _("the subscript in {name}", name=t.text),
            multiply(t.line, t.start + len(t.base)),
        )
        notes.append(read_as(f"{t.base}({t.text[len(t.base) :]})", meaning, edit))
    return result
