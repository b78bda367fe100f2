"""XPPAUT's .ode files: keywords before lists of values, settings, and names in any case."""

from contextlib import suppress
from dataclasses import dataclass, field

from lv.equations.dialects.event_lines import EventLine
from lv.equations.dialects.statements import sides
from lv.equations.tokens import Tokens, closing, spelling, split, tokenize
from lv.equations.tree import PI, TIME
from lv.i18n import _

# XPPAUT knows a keyword by its first letters. These lines only serve its windows and searches.
_IDLE = ("set", "only", "option", "b")
_VALUES = ("p", "n", "i")
_UNREAD = ("ta", "w", "m", "v", "sp", "so", "e")


@dataclass
class Script:
    """What an .ode file says besides its equations."""

    shown: list[str] = field(default_factory=list)  # its `aux` quantities
    options: dict[str, str] = field(default_factory=dict)
    events: list[EventLine] = field(default_factory=list)
    pasts: set[str] = field(default_factory=set)  # variables that held their start before t = 0

    def number(self, option: str, default: float) -> float:
        """The value of an option."""
        with suppress(KeyError, ValueError):
            return float(self.options[option])
        return default

    @property
    def method(self) -> str:
        """The first letter of the method, which is all that XPPAUT reads of it."""
        return next((x[:1] for key, x in self.options.items() if key.startswith("meth")), "")


def undressed(text: str, script: Script) -> str:
    """The text with its keywords and settings blanked. What they say goes into the script."""
    lines, goes_on, kept = text.split("\n"), False, list[str]()
    for k, whole in enumerate(lines):
        line = whole.partition("#")[0]
        tokens = list(tokenize(line, k))
        if spelling(tokens).lower() in {"done", "d"}:
            break
        start = None if goes_on or not tokens else _kept_from(tokens, line, script)
        goes_on = start is None and line.rstrip().endswith("\\")
        kept.append("" if start is None else " " * start + line[start:])
    return "\n".join(kept)


def _kept_from(tokens: Tokens, line: str, script: Script) -> int | None:
    """The column at which a line's equations begin, or None if it has none."""
    first, kinds = tokens[0], [token.kind for token in tokens]
    word = (
        first.name.lower()
        if kinds[1:2] in (["word"], ["number"]) or first.name.lower() in {"global", "export"}
        else ""
    )
    if first.kind == "@":
        pairs = (
            x.partition("=")
            for x in " ".join(line.lower().replace(",", " ").split())
            .replace(" =", "=")
            .replace("= ", "=")
            .lstrip("@")
            .split()
        )
        script.options |= {key: value for key, _equals, value in pairs}
    if ".." in line and "[" in line:
        raise first.error(_("Write out each equation of an array."), tokens[-1])
    if word.startswith(_UNREAD) or "int{" in line.lower() or "int[" in line.lower():
        problem = _(
            "lv does not read “{word}”. Keep to rates, par, init, aux, global and functions."
        )
        raise first.error(problem.format(word=first.text if word else "int"))
    if spelling(tokens[:2]) == "0 =":
        raise first.error(_("lv does not solve algebraic equations. Give each variable a rate."))
    if word.startswith("g"):
        script.events.append(_event(tokens))
    if line.lstrip()[0] in '@"' or word.startswith((*_IDLE, "g")):
        return None
    if word.startswith("a"):
        script.shown.append(tokens[1].name)
        if spelling(tokens[1:2]).lower() == spelling(tokens[3:]).lower():
            return None
    if spelling(tokens[1:5]) == "( 0 ) =":
        if any(token.name.lower() == TIME for token in tokens[5:]):
            raise first.error(_("lv does not read a past that varies. Give a number."), tokens[-1])
        script.pasts.add(first.name.lower())
    return first.end if word.startswith((*_VALUES, "a")) or first.kind == "!" else 0


def _event(tokens: Tokens) -> EventLine:
    """`global 1 n-80 {n=n/2}`, which acts when n - 80 rises through zero; or with -1, falls."""
    falls = tokens[1:2] and tokens[1].kind == "-"
    body = tokens[3 if falls else 2 :]
    opening = max((k for k, token in enumerate(body) if token.text == "{"), default=0)
    pieces = split(body[opening + 1 : closing(body, opening)], ";", ",")
    changes = [change for piece in pieces if (change := sides(piece)) and change.name]
    # XPPAUT works out all the new values first, as lv does.
    if (
        not opening
        or spelling(tokens[1 + bool(falls) :][:1]) != "1"
        or len(changes) < max(len(pieces), 1)
    ):
        problem = _(
            "lv does not read this event. Leave it out, and add a line such as “at 10: N = 0.5 "
            "N” or “when N > 50: N = 25”."
        )
        raise tokens[0].error(problem)
    mark = body[opening].standing_for
    return EventLine(
        tokens[0]._replace(text="when"),
        {"": [*body[:opening], mark("<" if falls else ">"), mark("number", "0")]},
        changes,
    )


def in_one_case(statements: list[Tokens], others: list[Tokens]) -> list[Tokens]:
    """Statements and other tokens, with each name spelt as it is on a left-hand side."""
    spellings = {TIME: {TIME}, PI: {PI}}
    for tokens in statements:
        for k, token in enumerate(tokens[:-1]):
            following = [other.kind for other in tokens[k + 1 : k + 3]]
            if token.kind == "word" and (following[0] == "=" or not k):
                name = token.text[1:] if not k and following == ["/", "word"] else token.text
                if following != ["(", "number"]:
                    spellings.setdefault(name.lower(), set()).add(name)
    # Two names that differ in case alone would be an error there, so they are meant to differ.
    chosen = {key: min(names) for key, names in spellings.items() if len(names) == 1}
    chosen |= {"dt": "dt"}
    return [
        [t._replace(text=chosen.get(t.text.lower(), t.text)) if t.kind == "word" else t for t in s]
        for s in (*statements, *others)
    ]
