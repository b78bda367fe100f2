"""Difference equations that give the change in one generation: ΔN = r N (1 - N/K)."""

import re

from lv.equations.dialects.generations import DERIVATIVE
from lv.equations.dialects.masks import mask, refuse
from lv.equations.names import canonical
from lv.equations.notes import Note, read_as
from lv.equations.tokens import Tokens
from lv.i18n import _

_DELTA = r"(?:[Δ∆]|\\Delta) *"
_NOW = r"(?:_?[(\[{] *[tn] *[)\]}]|_[tn]\b|[ₜₙ])"
_LEFT = rf"(?:^|(?<=[;,\x1e]))[ $]*+{_DELTA}(?!t\b)(?P<name>[^\W\d_]\w{{0,30}}?){_NOW}?(?= *=)"
_QUOTIENT = rf"{_DELTA}\w{{1,30}}(?: */ *|\}} *\{{ *){_DELTA}t\b(?=[ }}]*=)"


def marked(text: str, stepped: set[str], notes: list[Note]) -> tuple[str, set[str]]:
    """The text with a prime for each Δ on the left, and those variables.

    `stepped` are the variables with generations. Beside rates, or if it is used, ΔN is just a name.
    """
    if not stepped and re.search(DERIVATIVE, text, re.MULTILINE):
        return text, set()
    refuse(
        text,
        _QUOTIENT,
        lambda: _("This can mean two things. Write dN/dt = for a rate, or ΔN = for generations."),
    )
    names = [match["name"] for match in re.finditer(_LEFT, text, re.MULTILINE)]
    names = [name for name in names if len(re.findall(rf"{_DELTA}{name}(?![^\W_ₜₙ])", text)) == 1]
    if not names:
        return text, set()
    notes.append(read_as(f"Δ{names[0]}", _("the change from one generation to the next")))
    text = mask(text, _LEFT, lambda left: f"{left['name']}'" if left["name"] in names else left[0])
    text = mask(text, rf"({'|'.join(names)}){_NOW}", r"\1")
    return text, set(map(canonical, names))


def spelt_out(statements: list[Tokens], names: set[str]) -> list[Tokens]:
    """The statements with each named variable's ΔN written as N(t+1) - N."""
    return [
        [s[0], s[0].standing_for("-", "-"), s[0].standing_for("word", s[0].text), *s[1:]]
        if s and s[0].kind == "rate" and s[0].text in names
        else s
        for s in statements
    ]
