"""Takes lines such as `infection: S -> I: b S I` out of the text, and cuts each into its parts."""

import re
from typing import NamedTuple

from lv.equations.dialects.masks import mask, place, refuse
from lv.equations.draws import SPELLINGS
from lv.equations.tokens import Token, Tokens, split, tokenize
from lv.equations.tree import DRAWS
from lv.i18n import _

MOST_INDIVIDUALS = 1_000_000  # of one species, on one side of a flow
_BEGINS = r"(?:^|(?<=;))[^\S\n]*+"
_ARROW = r"<[-−–=]{1,2}>|[⇌↔⇄]|[-−–]{1,2}>|[→⟶]"
_SIDE = r"(?:[\w+*.∅]|[^\S\n])*+"
_NAME = r"(?P<name>[^\W\d][\w '’-]{0,39}?) *:"
_SIDES = rf"(?P<left>{_SIDE})(?P<arrow>{_ARROW})(?P<right>{_SIDE})"
_FLOW = rf"{_BEGINS}(?:{_NAME})?{_SIDES}:(?P<rate>[^;#\n]*)"
_WORDS = r"(?:\d* ?[^\W\d]\w*(?: *\+ *\d* ?[^\W\d]\w*)*)"
_CHAIN = rf"{_WORDS}(?: *(?:{_ARROW}) *{_WORDS})+"
_MISWRITTEN = rf"^ *(?:{_NAME} *)?{_CHAIN}(?: *[,@:] *[\w*/ ()+.-]+)? *$"
_ONCE = rf"({_BEGINS}(?P<name>[^\W\d]\w*(?:\(0\))?) *)~(?=.*\b(?i:{'|'.join(SPELLINGS)}) *\()"


class FlowLine(NamedTuple):
    """A flow's name, each word on its two sides with its count, and the tokens of its rate."""

    name: str
    takes: list[tuple[Token, int]]
    gives: list[tuple[Token, int]]
    arrow: Token
    rate: Tokens

    @property
    def reversible(self) -> bool:
        """Whether the arrow points both ways."""
        return self.arrow.text[0] in "<⇌↔⇄"


def how_to_write() -> str:
    """The forms of a flow, for a message."""
    return _("Write a flow as in “S -> I: b S I”, “N -> 2 N: b N” or “N ->: d N”.")


def taken_out(text: str) -> tuple[str, list[FlowLine]]:
    """The text with its flows blanked, and those flows."""
    found = []
    for match in re.finditer(_FLOW, text, re.MULTILINE):
        line, column = place(text, match.start("arrow"))
        left, right, rate = (
            list(tokenize(" " * place(text, match.start(part))[1] + match[part], line))
            for part in ("left", "right", "rate")
        )
        arrow = Token("->", match["arrow"], column, column + len(match["arrow"]), line)
        flow = FlowLine((match["name"] or "").strip(), _side(left), _side(right), arrow, rate)
        if not (rate and (flow.takes or flow.gives)):
            raise arrow.error(how_to_write())
        found.append(flow)
    text = mask(text, _FLOW)
    refuse(text, _MISWRITTEN, how_to_write)
    return text, found


def _side(tokens: Tokens) -> list[tuple[Token, int]]:
    if [token.text for token in tokens] in (["0"], ["∅"]):
        return []
    found = []
    for part in split(tokens, "+"):
        if [token.kind for token in part[:-1]] not in ([], ["number"], ["number", "*"]):
            raise part[0].error(how_to_write(), part[-1])
        if not part[-1].name:
            raise part[-1].error(how_to_write())
        count = float(part[0].text) if part[1:] else 1
        if count % 1 or not 1 <= count <= MOST_INDIVIDUALS:
            problem = _("A flow moves a whole number of individuals, from 1 to {n:,}.")
            raise part[0].error(problem.format(n=MOST_INDIVIDUALS))
        found.append((part[-1], int(count)))
    return found


def drawn_once(text: str) -> tuple[str, set[tuple[int, int]]]:
    """The text with = for the ~ in lines such as b ~ uniform(0, 1), and where their names are."""
    matches = re.finditer(_ONCE, text, re.MULTILINE)
    places = {place(text, match.start("name")) for match in matches}
    text = re.sub(_ONCE, r"\1=", text, flags=re.MULTILINE)
    refuse(text, r"^ *\w+ *~ *\w+ *\(.*", _which_draws)
    return text, places


def _which_draws() -> str:
    return _("After ~, write one of these draws: {names}.", names=", ".join(DRAWS))
