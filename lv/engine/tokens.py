"""Cut a typed or pasted line into tokens."""

import math
import re
from typing import NamedTuple

from lv.errors import LvError
from lv.i18n import _

_SPELLINGS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("×·⋅∙•∗", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("′’‘´`", "'"),
    **dict.fromkeys("[{", "("),
    **dict.fromkeys("]}", ")"),
    "**": "^",
}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁻", "0123456789-")
_TOKEN = re.compile(
    rf"(?P<space>[\s\u200b\ufeff\u2062]+)|(?P<raised>⁻?[{_RAISED}]+)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<word>[^\W\d_{_RAISED}][^\W{_RAISED}]*)|(?P<mark>\*\*|.)",
    re.DOTALL,
)


class Token(NamedTuple):
    """A piece of a line, and where it stands."""

    kind: str  # "number", "word", "end", or the mark itself
    text: str
    start: int
    end: int


class EquationError(LvError):
    """A mistake at a known place in a list of equations."""

    def __init__(self, problem: str, start: int = 0, end: int = 0, line: int = 0) -> None:
        super().__init__(problem)
        self.problem = problem
        self.start = start
        self.end = max(end, start + 1)
        self.line = line

    def __str__(self) -> str:
        return _(
            "Line {line}, character {column}: {problem}",
            line=self.line + 1,
            column=self.start + 1,
            problem=self.problem,
        )


def tokenize(line: str) -> list[Token]:
    """The tokens of a line, closed by an "end" token."""
    tokens = []
    for match in _TOKEN.finditer(line):
        text, place = match.group(), match.span()
        if match.lastgroup == "raised":
            power = _number(text.translate(_LOWERED), *place)
            tokens += [Token("^", "^", *place), power]
        elif match.lastgroup == "number":
            tokens.append(_number(text.replace("−", "-"), *place))
        elif match.lastgroup == "word" and text[0].isalpha():
            tokens.append(Token("word", text, *place))
        elif text == "√":
            tokens.append(Token("word", "sqrt", *place))
        elif match.lastgroup != "space":
            mark = _SPELLINGS.get(text, text)
            if mark not in set("+-*/^(),='"):
                problem = _(
                    "“{text}” has no meaning in an equation. "
                    "Use numbers, names, + - * / ^ and brackets.",
                    text=text if text.isprintable() else ascii(text)[1:-1],
                )
                raise EquationError(problem, *place)
            tokens.append(Token(mark, text, *place))
    return [*tokens, Token("end", "", len(line), len(line) + 1)]


def _number(text: str, start: int, end: int) -> Token:
    if not math.isfinite(float(text)):
        raise EquationError(_("This number is too large. Use one below 1e308."), start, end)
    return Token("number", text, start, end)
