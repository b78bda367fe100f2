"""Blanks what dresses equations up and means nothing: comments, prompts, prefixes and labels."""

import re

from lv.equations.dialects import latex
from lv.equations.dialects.flavour import Flavour
from lv.equations.dialects.labels import without_labels
from lv.equations.dialects.lookalikes import unmistaken
from lv.equations.dialects.masks import mask, refuse
from lv.equations.notes import Note
from lv.i18n import _

_REMAINDER = (
    r"(?<=\S) *%%|(?<=\S) *%\s*(?:[\d.]+\s*(?:$|[-+*/<>);])|\w+\s*[)<>])"  # as in t % 12 < 3
)


def undressed(text: str, flavour: Flavour, notes: list[Note]) -> str:
    """The text with spaces in place of all that is not part of a statement."""
    text = mask(text, r"^\s*(?:```|~~~).*|^\s*(?:>>>|\.\.\.(?= )|>>?|julia>|In ?\[\d+\]:=?)")
    text = _without_comments(text)
    if flavour.mathematica:
        text = _mathematica(text)
    text = latex.undressed(unmistaken(text, notes))
    text = mask(text, r"\b(?:np|numpy|math|Math|jnp|sp|scipy|torch)\.(?=[A-Za-z])")
    text = mask(text, r"(?<=[\w)\] ])\.(?=[*/^])|(?<=[A-Za-z])\.(?=\()")  # element by element
    text = mask(text, r"\b(d\w+)\.dt\b", r"\1_dt")
    text = mask(
        text, r"(?:^|(?<=[,;]))\s*(?:where|with|and|let|given)\b:?(?=\s*$|\s+[^\W\d]\w*\S*\s*=)"
    )
    return without_labels(text, notes)


def _without_comments(text: str) -> str:
    text = mask(text, r"\(\*[\s\S]*?\*\)|/\*[\s\S]*?\*/|^\s*%\{[\s\S]*?%\}|#.*")
    text = mask(text, r"(?:^|(?<=[\s;]))//.*")
    percent = _("Write a percentage as a fraction: 0.05 for 5%.")
    refuse(text, r"(?<![\w.])[\d.]+\\?%(?=\s*$|\s+per\b|/| *(?:[*×·(]|[^\W\d]))", lambda: percent)
    for match in re.finditer("%.*", mask(text, _REMAINDER, lambda m: "0" * len(m[0]))):
        text = text[: match.start()] + " " * len(match[0]) + text[match.end() :]
    return mask(text, r"(?<![\d.])\.\.\.\s*?$", r"\\")  # the line goes on


def _mathematica(text: str) -> str:
    text = mask(text, r"\\\[Capital(\w+)\]", r"\1")
    text = mask(text, r"\\\[(\w+)\]", lambda match: match[1].lower())
    text = mask(text, r"Subscript\[\s*(\w+)\s*,\s*(\w+)\s*\]", r"\1_\2")
    return mask(text, r"(?<=\w)_(?=\s*[,\]])")  # the pattern in f[x_] := ...
