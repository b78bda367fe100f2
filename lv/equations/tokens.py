"""Cut a typed or pasted line into tokens."""

import math
import re
import unicodedata
from typing import NamedTuple

from lv.equations.names import GREEK
from lv.equations.tree import FUNCTIONS
from lv.errors import LvError
from lv.i18n import _

_SPELLINGS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("×·⋅∙•∗", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("′’‘´`", "'"),
    **dict.fromkeys("[{", "("),
    **dict.fromkeys("]}", ")"),
    **dict.fromkeys(["\\cdot", "\\times"], "*"),
    "**": "^",
    "\\frac": "frac",
    "\\dfrac": "frac",
}
_MARKS = {*"+-*/^(),='√", "frac"}
_LATEX_WORDS = {*GREEK, *FUNCTIONS, "log"}
_DIGITS = set("0123456789")
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁻", "0123456789-")
_TOKEN = re.compile(
    r"(?P<space>[\s\u200b\ufeff\u2061\u2062$]+|\\(?:left|right|[,;!\\]|(?!\S)))"
    rf"|(?P<raised>⁻?[{_RAISED}]+)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    r"|(?P<mark>\*\*|\\(?:cdot|times|d?frac))"
    rf"|(?P<word>[\\∂]?[^\W\d_{_RAISED}](?:_\{{\w+\}}|[^\W{_RAISED}]|\u0307)*)|.",
    re.DOTALL,
)


class Token(NamedTuple):
    """A piece of a line, and the columns that it covers."""

    kind: str  # "number", "word", "end", or the mark itself
    text: str
    start: int
    end: int

    def error(self, problem: str) -> "EquationError":
        """An error that points at this token."""
        return EquationError(problem, self.start, self.end)


class EquationError(LvError):
    """A mistake in a list of equations, from column `start` to `end` of a line, all from 0.

    Without an `end` it is about the list as a whole, and is not `placed`.
    """

    def __init__(self, problem: str, start: int = 0, end: int = 0, line: int = 0) -> None:
        super().__init__(problem)
        self.problem = problem
        self.start = start
        self.end = max(end, start + 1)
        self.line = line
        self.placed = end > 0

    def __str__(self) -> str:
        if not self.placed:
            return self.problem
        text = _("Line {line}, character {column}: {problem}")
        return text.format(line=self.line + 1, column=self.start + 1, problem=self.problem)


def tokenize(line: str) -> list[Token]:
    """The tokens of a line, closed by an "end" token."""
    tokens = []
    # A textbook's equation is part of a sentence, and ends with its punctuation.
    line = re.sub(r"[,;.]\s*$", "", line)
    for match in _TOKEN.finditer(line):
        text, place = match.group(), match.span()
        if match.lastgroup == "raised":
            tokens += [Token("^", "^", *place), _number(text.translate(_LOWERED), *place)]
        elif match.lastgroup == "number":
            tokens.append(_number(text.replace("−", "-"), *place))
        elif match.lastgroup == "word":
            tokens.append(_word(text, *place))
        elif match.lastgroup != "space":
            plain = unicodedata.normalize("NFKC", text) if "！" <= text <= "～" else text
            mark = _SPELLINGS.get(plain, plain)
            if mark not in _MARKS:
                raise _meaningless(text, match.start())
            tokens.append(Token(mark, text, *place))
    return [*tokens, Token("end", "", len(line), len(line) + 1)]


def _meaningless(text: str, start: int) -> EquationError:
    hints = {
        "|": _("Write abs(x) for |x|."),
        ";": _("Put each equation on its own line."),
        "_": _("Write a subscript as in N_1 or K_max."),
    }
    problem = hints.get(text) or _(
        "“{text}” has no meaning in an equation. Use numbers, names, + - * / ^ and brackets.",
        text=text[:40] if text.isprintable() else ascii(text)[1:-1],
    )
    return EquationError(problem, start, start + len(text))


def _word(text: str, start: int, end: int) -> Token:
    if text[0] == "\\" and re.split(r"[_\d]", text[1:])[0] not in _LATEX_WORDS:
        raise _meaningless(text, start)
    for offset, char in enumerate(text):
        # Normalising would silently turn xⁿ into xn, and x½ into a name.
        form = unicodedata.decomposition(char)
        if form.startswith("<super>"):
            raise EquationError(_("Write a power with ^, as in x^n."), start + offset, end)
        plain = unicodedata.normalize("NFKC", char)
        if char not in "\\∂{}_\u0307" and not (plain.isalpha() or (offset and plain in _DIGITS)):
            raise _meaningless(char, start + offset)
    if text.endswith("_"):
        raise _meaningless("_", end - 1)
    return Token("word", re.sub(r"[\\{}]", "", text).replace("∂", "d"), start, end)


def _number(text: str, start: int, end: int) -> Token:
    if not math.isfinite(float(text)):
        raise EquationError(_("This number is too large. Use one below 1e308."), start, end)
    if not float(text) and text.lower().partition("e")[0].strip("-0."):
        raise EquationError(_("This number is too small. Use 0, or one above 1e-308."), start, end)
    return Token("number", text, start, end)
