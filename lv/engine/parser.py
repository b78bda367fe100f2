"""Parse the right-hand side of one equation, noting each reading that was a choice."""

from lv.engine.names import canonical, pretty
from lv.engine.printing import to_text
from lv.engine.tokens import EquationError, Token
from lv.engine.tree import FUNCTIONS, TIME, Expr, number, symbol
from lv.engine.words import MAX_NAME_LENGTH, Vocabulary, is_simple
from lv.i18n import _

MAX_NESTING = 20
MAX_DEPTH = 60
_FACTOR_STARTS = {"number", "word", "("}


def parse(line: str, tokens: list[Token], vocabulary: Vocabulary) -> tuple[Expr, list[str]]:
    """The tree of some tokens of a line, and notes on how they were read."""
    parser = _Parser(line, tokens, vocabulary)
    return parser.whole(), parser.notes


def _error(problem: str, token: Token) -> EquationError:
    return EquationError(problem, token.start, token.end)


class _Parser:
    def __init__(self, line: str, tokens: list[Token], vocabulary: Vocabulary) -> None:
        self.line = line
        self.vocabulary = vocabulary
        self.notes: list[str] = []
        self.tokens: list[Token] = []
        for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
            self.tokens += self._names(token, following) if token.kind == "word" else [token]
        self.position = 0
        self.nesting = 0

    def _note(self, text: str, reading: str) -> None:
        self.notes.append(_("“{text}” was read as {reading}.", text=text, reading=reading))

    def _names(self, word: Token, following: Token) -> list[Token]:
        if len(word.text) > MAX_NAME_LENGTH:
            raise _error(_("Shorten this name to {n} characters.", n=MAX_NAME_LENGTH), word)
        called = following.kind == "("
        if word.text == "log" and not self.vocabulary.knows("log"):
            self._note("log", _("the natural logarithm, ln"))
            return [word._replace(text="ln")]
        names = self.vocabulary.split(word.text, before_bracket=called)
        name = names[0]
        if len(names) > 1:
            self._note(word.text, " × ".join(map(pretty, names)))
        elif not self.vocabulary.knows(name):
            if called and following.start == word.end and not is_simple(name):
                problem = _(
                    "“{name}” is not a function here. Use {functions}, or write * to multiply.",
                    name=word.text,
                    functions=", ".join(FUNCTIONS),
                )
                raise _error(problem, word)
            holds_species = any(species in name for species in self.vocabulary.species)
            if holds_species or (len(name) <= 3 and not is_simple(name)):
                self._note(word.text, _("one name; put * between names to multiply them"))
        return [word._replace(text=canonical(name)) for name in names]

    @property
    def ahead(self) -> Token:
        return self.tokens[self.position]

    def _take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def _node(self, op: str, *args: Expr) -> Expr:
        node = Expr(op, *args)
        if node.depth > MAX_DEPTH:
            raise _error(_("This equation has too many terms. Shorten it."), self.ahead)
        return node

    def _source_since(self, first: Token) -> str:
        return self.line[first.start : self.tokens[self.position - 1].end]

    def whole(self) -> Expr:
        expr = self._sum()
        if self.ahead.kind != "end":
            raise self._unexpected()
        return expr

    def _unexpected(self) -> EquationError:
        problems = {
            "end": _("The equation ends too early. Add a number or a name."),
            ")": _("This bracket closes nothing, or closes too early. Check the brackets."),
            ",": _("A comma belongs only in min and max. Write decimals with a point, as 0.5."),
            "=": _("There is a second = here. Put each equation on its own line."),
            "'": _("A derivative belongs only on the left of =."),
        }
        fallback = _("A number or a name is missing before “{text}”.", text=self.ahead.text)
        return _error(problems.get(self.ahead.kind, fallback), self.ahead)

    def _sum(self) -> Expr:
        expr = self._product()
        while self.ahead.kind in {"+", "-"}:
            expr = self._node(self._take().kind, expr, self._product())
        return expr

    def _product(self) -> Expr:
        first = self.ahead
        expr = factor = self._signed()
        ambiguous = False
        while self.ahead.kind in {"*", "/", *_FACTOR_STARTS}:
            op = "*"
            previous = self.tokens[self.position - 1]
            if self.ahead.kind in {"*", "/"}:
                op = self._take().kind
            elif self.ahead.kind == previous.kind == "number":
                raise _error(_("Two numbers stand side by side. Put * between them."), self.ahead)
            elif previous.kind != ")":
                # a/bc and x^2y can each be meant in two ways.
                touching = self.ahead.start <= previous.end
                ambiguous |= expr.op == "/" or (factor.op == "^" and touching)
            factor = self._signed()
            expr = self._node(op, expr, factor)
        if ambiguous:
            self._note(self._source_since(first), to_text(expr, times=" × "))
        return expr

    def _signed(self) -> Expr:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            problem = _("This is nested more than {n} deep. Simplify it.", n=MAX_NESTING)
            raise _error(problem, self.ahead)
        if self.ahead.kind in {"+", "-"}:
            negative = self._take().kind == "-"
            expr = self._node("neg", self._signed()) if negative else self._signed()
        else:
            expr = self._power()
        self.nesting -= 1
        return expr

    def _power(self) -> Expr:
        first = self.ahead
        base = self._atom()
        if self.ahead.kind != "^":
            return base
        self._take()
        exponent = self._signed()
        if base.name == "e" and "e" not in self.vocabulary.species:
            self._note(self._source_since(first), f"exp({to_text(exponent)})")
            return self._node("exp", exponent)
        return self._node("^", base, exponent)

    def _atom(self) -> Expr:
        if self.ahead.kind == "number":
            return number(float(self._take().text))
        if self.ahead.kind == "(":
            return self._bracketed(1)[0]
        if self.ahead.kind != "word":
            raise self._unexpected()
        word = self._take()
        if word.text in FUNCTIONS:
            if self.ahead.kind != "(":
                problem = _("Put brackets after {name}, as in {name}(x).", name=word.text)
                raise _error(problem, word)
            return self._node(word.text, *self._bracketed(FUNCTIONS[word.text]))
        self._check_call_lookalike(word)
        return symbol(word.text)

    def _check_call_lookalike(self, word: Token) -> None:
        """N(t) is N. N(t - 1) and f(x) look like calls but can only be products."""
        texts = [token.text for token in self.tokens[self.position : self.position + 3]]
        if len(texts) < 3 or self.ahead.kind != "(" or self.ahead.start != word.end:
            return
        is_species = word.text in self.vocabulary.species
        if is_species and texts[1:] == [TIME, ")"]:
            self.position += 3
        elif texts[2] == ")" or (is_species and texts[1] == TIME):
            self._note(f"{word.text}(…)", f"{pretty(word.text)} × (…)")

    def _bracketed(self, count: int) -> list[Expr]:
        opening = self._take()
        args = [self._sum()]
        while len(args) < count:
            if self.ahead.kind != ",":
                raise _error(_("min and max take two values, as in min(x, 1)."), self.ahead)
            self._take()
            args.append(self._sum())
        if self.ahead.kind == "end":
            raise _error(_("This bracket is never closed. Add a )."), opening)
        if self.ahead.kind != ")":
            raise self._unexpected()
        self._take()
        return args
