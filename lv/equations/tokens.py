"""Cut a typed or pasted line into tokens.

Nothing is refused here. What has no meaning in an equation becomes a token that `check` refuses,
since it may stand in a line of code that is skipped.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from lv.equations.names import GREEK, canonical
from lv.equations.tree import COMPARISONS, FUNCTIONS, MORE_FUNCTIONS
from lv.errors import LvError
from lv.i18n import _

MAX_NESTING = 20  # of brackets, signs and powers; each level takes several frames of the stack
BREAK = "\x1e"  # stands in for a line break inside a line, such as LaTeX's \\
LAG = "\ue000"  # stands between a name and how long ago it is meant, as in N_{t-1}
_SPELLINGS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys([*"×·⋅∙•∗", "\\cdot", "\\times", "\\ast"], "*"),
    **dict.fromkeys([*"÷∕⁄", "\\div"], "/"),
    **dict.fromkeys("′’‘´`", "'"),
    **dict.fromkeys('″”"', "''"),
    **dict.fromkeys("[{", "("),
    **dict.fromkeys("]}", ")"),
    **dict.fromkeys(["\\frac", "\\dfrac", "\\tfrac", "\\cfrac"], "frac"),
    **dict.fromkeys(["≤", "⩽", "\\le", "\\leq"], "<="),
    **dict.fromkeys(["≥", "⩾", "\\ge", "\\geq"], ">="),
    **dict.fromkeys([":=", "<<-", "←"], "="),
    "**": "^",
    "%%": "%",
    "&&": "&",
    "||": "|",
    "=>": "->",
    "→": "->",
    "≠": "!=",
    "~=": "!=",
    "\\lt": "<",
    "\\gt": ">",
    "\\over": "over",
    "\\dot": "dot",
    "\\ddot": "ddot",
    BREAK: "break",
    "\\": "join",
}
MEANINGFUL = {*"+-*/^(),='√%?:&|", *COMPARISONS, "frac", "over", "number", "word", "end", LAG}
_LATEX_WORDS = {*GREEK, *FUNCTIONS, *MORE_FUNCTIONS, "log", "arctan", "sgn"}
_DIGITS = set("0123456789")
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁻", "0123456789-")
_COMMANDS = "|".join(name[1:] for name in _SPELLINGS if name[0] == "\\" and name[1:])
_TOKEN = re.compile(
    r"(?P<space>(?:[^\S\x1e]|[\u200b\ufeff\u2061\u2062$])+)"
    rf"|(?P<raised>⁻?[{_RAISED}]+)"
    r"|(?P<number>(?:[0-9]+(?:_[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<mark>\*\*|%%|&&|\|\||<<-|[-=]>|[<>=!~:]=|\\(?:{_COMMANDS})(?![a-z]))"
    # A brace ends a name, so r_{max}N is two.
    rf"|(?P<word>[\\∂]?[^\W\d_{_RAISED}](?:[^\W{_RAISED}](?!\s*\{{)|[^\W_{_RAISED}]|[\u0307\u0308]"
    r"|\s+_(?=\w))*(?:\s*_\s*\{[\w\s,\\]+\}|_)?)|.",
    re.DOTALL,
)


class Token(NamedTuple):
    """A piece of a line, and the columns that it covers."""

    kind: str  # "number", "word", "end", the mark itself, or "bad" with the problem as its text
    text: str
    start: int
    end: int
    line: int = 0
    base: str = ""  # for a word that was made of a subscript: y, for y[1]

    @property
    def name(self) -> str:
        """The one spelling of a word, and nothing for any other token."""
        return canonical(self.text) if self.kind == "word" else ""

    def error(self, problem: str, last: "Token | None" = None) -> "EquationError":
        """An error that points at this token, or from it to a later one on its line."""
        end = last.end if last and last.line == self.line else self.end
        return EquationError(problem, self.start, max(end, self.end), self.line)

    def standing_for(self, kind: str, text: str = "") -> "Token":
        """Another token in this one's place."""
        return self._replace(kind=kind, text=text or kind, base="")

    def touches(self, following: "Token") -> bool:
        """Whether there is no space before the next token."""
        return following.line == self.line and following.start <= self.end


Tokens = list[Token]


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


def tokenize(text: str, line: int = 0) -> Iterator[Token]:
    """The tokens of the line with this number."""
    for match in _TOKEN.finditer(text):
        piece, here = match.group(), Token("", match.group(), *match.span(), line)
        if match.lastgroup == "raised":
            yield here.standing_for("^")
            yield _number(here, piece.translate(_LOWERED))
        elif match.lastgroup == "number":
            yield _number(here, piece.replace("−", "-").replace("_", ""))
        elif match.lastgroup == "word":
            yield _word(here)
        elif match.lastgroup != "space":
            plain = unicodedata.normalize("NFKC", piece) if "！" <= piece <= "～" else piece
            mark = _SPELLINGS.get(plain, plain)
            yield from [here.standing_for("'")] * 2 if mark == "''" else [here._replace(kind=mark)]


def check(tokens: Iterable[Token], also: Sequence[str] = ()) -> None:
    """Refuse the first token that can have no place in an expression, and is not of these kinds."""
    for token in tokens:
        if token.kind not in MEANINGFUL and token.kind not in also:
            raise token.error(token.text if token.kind == "bad" else meaningless(token.text))


def between_numbers(tokens: Sequence[Token], k: int) -> bool:
    """Whether the token at a position is a comma with a number on each side."""
    return k > 0 and [token.kind for token in tokens[k - 1 : k + 2]] == ["number", ",", "number"]


def comma_in_number(tokens: Sequence[Token], k: int) -> EquationError:
    """The error for a comma at this position that seems to be part of a number."""
    problem = _(
        "Write numbers here without a comma, as in 1500 or 0.5. Between two values, put a space "
        "after the comma."
    )
    return tokens[k - 1].error(problem, tokens[k + 1])


def too_deep() -> str:
    """What to say of too many brackets within brackets."""
    return _("This is nested more than {n} deep. Simplify it.", n=MAX_NESTING)


def meaningless(text: str) -> str:
    """What to say of a mark or a command that equations do not have."""
    exactly = _("A condition compares with <, >, <= or >=, as in if(t < 5, a, b).")
    hints = {
        "|": _("Write abs(x) for |x|."),
        "_": _("Write a subscript as in N_1 or K_max."),
        **dict.fromkeys(["==", "!=", "~=", "≠", "!", "~"], exactly),
    }
    return hints.get(text) or _(
        "“{text}” has no meaning in an equation. Use numbers, names, + - * / ^ and brackets.",
        text=text[:40] if text.isprintable() else ascii(text)[1:-1],
    )


def _word(token: Token) -> Token:
    text = re.sub(r"^\\var(?=epsilon|theta|phi|rho|sigma)", r"\\", token.text)
    if text[0] == "\\" and re.split(r"[\s_\d]", text[1:])[0] not in _LATEX_WORDS:
        return token.standing_for("bad", meaningless(text))
    for offset, char in enumerate(token.text):
        here = token._replace(kind="bad", start=token.start + offset)
        # Normalising would silently turn xⁿ into xn, and x½ into a name.
        if unicodedata.decomposition(char).startswith("<super>"):
            return here._replace(text=_("Write a power with ^, as in x^n."))
        plain = unicodedata.normalize("NFKC", char)
        fits = plain.isalpha() or plain.isspace() or (offset and plain in _DIGITS)
        if (char not in "\\∂{},_\u0307\u0308" and not fits) or token.text[offset:] == "_":
            return here._replace(text=meaningless(char), end=here.start + 1)
    return token.standing_for("word", re.sub(r"[\\{},\s]", "", text).replace("∂", "d"))


def _number(token: Token, text: str) -> Token:
    if not math.isfinite(float(text)):
        return token.standing_for("bad", _("This number is too large. Use one below 10³⁰⁸."))
    if not float(text) and text.lower().partition("e")[0].strip("-0."):
        return token.standing_for("bad", _("This number is too small. Use 0, or one above 10⁻³⁰⁸."))
    return token.standing_for("number", text)


def spelling(tokens: Iterable[Token]) -> str:
    """Tokens as text with spaces between, the same however they were typed."""
    named = {"word", "number"}
    return " ".join(canonical(t.text) if t.kind in named else t.kind for t in tokens)


def outermost(tokens: Sequence[Token]) -> Iterator[int]:
    """The positions of the tokens that are outside all brackets."""
    depth = 0
    for k, token in enumerate(tokens):
        if not depth and token.kind not in {"(", ")"}:
            yield k
        depth = max(depth + (token.kind == "(") - (token.kind == ")"), 0)


def closing(tokens: Sequence[Token], opening: int) -> int:
    """The position of the bracket that closes the one at `opening`; past the end if none does."""
    depth = 0
    for k in range(opening, len(tokens)):
        depth += (tokens[k].kind == "(") - (tokens[k].kind == ")")
        if not depth:
            return k
    return len(tokens)


def split(tokens: Sequence[Token], *marks: str) -> list[Tokens]:
    """The stretches between those marks that are outside all brackets. Empty ones are left out."""
    cuts = [-1, *(k for k in outermost(tokens) if tokens[k].kind in marks), len(tokens)]
    return [list(tokens[a + 1 : b]) for a, b in pairwise(cuts) if b > a + 1]
