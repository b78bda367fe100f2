"""Notation that would pass for a product of names, though it means something else."""

import re

from lv.equations.dialects.masks import mask, refuse
from lv.equations.names import canonical
from lv.equations.notes import Note, read_as
from lv.equations.tokens import Tokens
from lv.i18n import _

_TIMES_TEN = r"(?<=\d) ?[xX] ?(?=10 ?(?:(?:\^|\*\*)[ ({]*[-−–+]?\d|[⁻⁰¹²³⁴-⁹]))"


def in_space() -> str:
    """The refusal of a derivative by place."""
    return _("Leave out derivatives in space. Landscape adds diffusion to any equations.")


_VARIANTS = {"theta": "θϑ", "phi": "φϕ", "epsilon": "εϵ", "rho": "ρϱ", "sigma": "σς"}


def variants_apart(statements: list[Tokens], text: str, notes: list[Note]) -> list[Tokens]:
    """With ϑ as a name of its own, `vartheta`, in a text that has θ too; and so for the others."""
    lines = text.split("\n")
    for name, letters in _VARIANTS.items():
        usual, other = letters[0], letters[1]
        variant = rf"{other}|\\var{name}"
        if re.search(variant, text) and re.search(rf"{usual}|(?<!var){name}", text):
            notes.append(read_as(other, _("a name of its own, {name}", name=f"var{name}")))
            statements = [
                [
                    t._replace(text=canonical(t.text).replace(name, f"var{name}"))
                    if t.name and re.search(variant, lines[t.line][t.start : t.end])
                    else t
                    for t in tokens
                ]
                for tokens in statements
            ]
    return statements


def unmistaken(text: str, notes: list[Note]) -> str:
    """The text with the x of 2 x 10^3 as a product, if x is no name. The others are refused."""
    refuse(text, r"∇|\\nabla|∂(?=[^=\n]*/ *∂[xyz][^=\n]*$)", in_space)
    if re.search(r"∂|\\partial|_t *=[^=]*_\{?xx", text):
        refuse(text, r"(?:Δ|\\Delta )(?=\w)|(?<=\w)_\{?xx\b", in_space)
    if re.search(r"(?<![\d.])(?<![a-z]{2})e[−–][\w(]", text):  # as copied from a PDF
        notes.append(Note(_("“e−” was read as e minus what follows. For a power, write e^(−…).")))
    refuse(
        text,
        r"(?:(?<=[\w)] )|(?<=[ (]\())mod(?= +(?:\d|pi\b|π))|\\[bp]mod",
        lambda: _("Write a remainder as mod(a, b)."),
    )
    product = mask(text, _TIMES_TEN, "*")
    return text if re.search(r"[xXẋ]", re.sub("exp|max", "", product)) else product
