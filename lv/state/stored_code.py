"""Opens a link or a file whose pasted code is now refused, or now has other names."""

import re
from collections.abc import Sequence
from contextlib import suppress
from string import digits

from lv.equations.dialects.flavour import flavour_of
from lv.equations.names import canonical
from lv.equations.reader import MAX_LINES, MAX_TOTAL_LENGTH, read_equations
from lv.errors import LvError
from lv.i18n import _

Settings = list[tuple[str, str]]
_WITH_NAMES = {"event", "paint", "axes"}  # settings whose text names species or parameters


def code_of(settings: Settings) -> list[str]:
    """The lines of the program in some settings, if they have one that lv could have written."""
    lines = [text for key, text in settings if key == "eq"]
    fits = len(lines) <= MAX_LINES and len("".join(lines)) <= MAX_TOTAL_LENGTH
    return lines if fits and flavour_of("\n".join(lines)).language else []


def _words(texts: Sequence[str]) -> set[str]:
    return {canonical(word) for word in re.findall(r"[^\W\d]\w*", " ".join(texts))}


def _unmatched(settings: Settings, lines: Sequence[str]) -> dict[str, str]:
    """The name in each key that gives a value or a start to something that the lines lack."""
    has: dict[str, Sequence[str]] = {"set": (), "start": ()}
    with suppress(LvError):
        parsed = read_equations(lines)
        has = {"set": parsed.parameters, "start": [*parsed.rates]}
    parts = ((key, *key.split(".", 1)) for key, _text in settings if "." in key)
    return {
        key: canonical(name)
        for key, kind, name in parts
        if kind in has and canonical(name) not in has[kind]
    }


def as_equations(settings: Settings) -> tuple[Settings, str]:
    """Settings with equations in place of their code, and what to say of that. Raises LvError.

    Comments in the equations say the same, so that a link made from them does too.
    """
    from lv.equations.programs.stored import recovered  # loaded on first use

    code = code_of(settings)
    names = _words([text for key, text in settings if key in _WITH_NAMES])
    names |= {*_unmatched(settings, code).values()}
    lines, remarks = recovered(code, flavour_of("\n".join(code)).language, names)
    read_equations(lines)
    # A name that is nowhere in the code is a mistake, which is reported as one.
    words = _words(code)
    unmatched = _unmatched(settings, lines).items()
    if dropped := {key: x for key, x in unmatched if {x, x.rstrip(digits)} & words}:
        text = _("These saved values have no place in the model as it is now read: {names}.")
        remarks.append(text.format(names=", ".join(dropped.values())))
    kept = [(key, text) for key, text in settings if key != "eq" and key not in dropped]
    comments = (f"# {' '.join(remark.split())}" for remark in remarks)
    return [*(("eq", line) for line in (*comments, *lines)), *kept], " ".join(remarks)
