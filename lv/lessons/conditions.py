"""Comparisons between measures, such as "lag > 0 and outcome = limit cycle"."""

import math
import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from lv.equations.numbers import read_stored
from lv.errors import LvError
from lv.i18n import _

Value = float | str
_ABOUT = 0.01  # the relative difference that still counts as equal: above a run's own error
_COMPARISON = re.compile(r"(\w+) ([<>~=]) (.+)")


class Condition(NamedTuple):
    """Comparisons that must all hold, and the text that they were read from.

    Each part is a measure's name, a sign, and then a number, a word or another measure's name.
    """

    text: str
    parts: tuple[tuple[str, str, Value], ...]

    def holds(self, values: Mapping[str, Value]) -> bool:
        """Whether the condition is true of these measures."""
        return all(compare(values, *part) for part in self.parts)


def compare(
    values: Mapping[str, Value], name: str, sign: str, other: Value, *, exactly: bool = False
) -> bool:
    """Whether one part of a condition holds. If `exactly`, < and > need no margin."""
    left, right = values[name], values.get(other, other) if isinstance(other, str) else other
    if sign == "=" or isinstance(left, str) or isinstance(right, str):
        return sign == "=" and left == right
    about = math.isclose(left, right, rel_tol=_ABOUT)
    level = left == right if exactly else about
    return about if sign == "~" else not level and (left < right) == (sign == "<")


def read_condition(text: str, names: Collection[str]) -> Condition:
    """Parse comparisons, joined by "and", of the measures with these names.

    `~` means within 1%, and `<` and `>` mean by more than that.
    """
    parts = []
    for part in " ".join(text.split()).split(" and "):
        match = _COMPARISON.fullmatch(part)
        if not match or match[1] not in names:
            problem = _(
                "Write a measure, then <, >, ~ or =, then a value. The measures are: {names}."
            )
            raise LvError(problem.format(names=", ".join(names) or _("none")))
        name, sign, other = match.groups()
        word = other in names or (sign == "=" and other[0].isalpha())
        parts.append((name, sign, other if word else read_stored(other, name)))
    return Condition(text, tuple(parts))
