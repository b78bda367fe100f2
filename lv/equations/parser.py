"""Parse one equation's right-hand side by recursive descent, noting how ambiguities were read."""

from lv.equations.names import canonical, pretty
from lv.equations.printing import to_text
from lv.equations.tokens import EquationError, Token
from lv.equations.tree import FUNCTIONS, TIME, Expr, number, symbol
from lv.equations.words import MAX_NAME_LENGTH, Vocabulary, is_simple
from lv.i18n import _

MAX_NESTING = 20  # of brackets, signs and powers; each level takes several frames of the stack
MAX_DEPTH = 60  # of a tree, which everything after the parser walks recursively
_FACTOR_STARTS = {"number", "word", "(", "√", "frac"}


def parse(line: str, tokens: list[Token], vocabulary: Vocabulary) -> tuple[Expr, list[str]]:
    """The tree of some tokens of a line, and notes on how they were read."""
    parser = _Parser(line, tokens, vocabulary)
    return parser.whole(), parser.notes


def spelling(tokens: list[Token]) -> tuple[str, ...]:
    """Tokens as text, the same however they were typed."""
    return tuple(canonical(t.text) if t.kind in {"word", "number"} else t.kind for t in tokens)


def _needs_brackets(function: str, token: Token) -> EquationError:
    return token.error(_("Put brackets after {name}, as in {name}(x).", name=function))


def _not_a_function(word: Token) -> EquationError:
    problem = _("“{name}” is not a function here. Use {functions}, or write * to multiply.")
    return word.error(problem.format(name=word.text, functions=", ".join(FUNCTIONS)))


class _Parser:
    """From the loosest binding to the tightest: sum, product, signed, power, atom."""

    def __init__(self, line: str, tokens: list[Token], vocabulary: Vocabulary) -> None:
        self.line = line
        self.vocabulary = vocabulary
        self.notes: list[str] = []
        self.tokens: list[Token] = []
        for top, bar, bottom in zip(tokens, tokens[1:], tokens[2:], strict=False):
            is_rate = top.text[:1] == "d" and canonical(top.text[1:]) in vocabulary.species
            if is_rate and bar.kind == "/" and bottom.text == "dt":
                problem = _("A derivative belongs only on the left of =.")
                raise EquationError(problem, top.start, bottom.end)
        for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
            self.tokens += self._names(token, following) if token.kind == "word" else [token]
        self.position = 0
        self.nesting = 0
        self.open_power_end = -1  # the position just after the last exponent with no brackets

    def _note(self, text: str, meaning: str) -> None:
        self.notes.append(_("“{text}” was read as {reading}.", text=text, reading=meaning))

    def _names(self, word: Token, following: Token) -> list[Token]:
        """A token for each name in a word, which may be a product such as `aNP`."""
        if len(canonical(word.text)) > MAX_NAME_LENGTH:
            raise word.error(_("Shorten this name to {n} characters.", n=MAX_NAME_LENGTH))
        called = following.kind == "("
        if self.vocabulary.is_other_function(word.text):
            raise _not_a_function(word)
        if function := self.vocabulary.unbracketed_function(word.text):
            raise _needs_brackets(function, word)
        names = self.vocabulary.split(word.text, before_bracket=called)
        if not self.vocabulary.knows("log") and "log" in {names[-1], word.text}:
            self._note("log", _("the natural logarithm, ln"))
            names = ["ln"] if word.text == "log" else [*names[:-1], "ln"]
        name = names[0]
        if len(names) > 1:
            self._note(word.text, " × ".join(map(pretty, names)))
        elif not self.vocabulary.knows(name):
            if called and following.start == word.end and not (is_simple(name) or "_" in name):
                raise _not_a_function(word)
            holds_species = any(species in name for species in self.vocabulary.species)
            if holds_species or (len(name) <= 3 and not is_simple(name)):
                self._note(word.text, _("one name; put * between names to multiply them"))
        return [word._replace(text=canonical(name)) for name in names]

    @property
    def ahead(self) -> Token:
        return self.tokens[self.position]

    @property
    def previous(self) -> Token:
        return self.tokens[self.position - 1]

    def _take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def _node(self, op: str, *args: Expr) -> Expr:
        node = Expr(op, *args)
        if node.depth > MAX_DEPTH:
            raise self.ahead.error(_("This equation has too many terms. Shorten it."))
        return node

    def _source_since(self, first: Token) -> str:
        return self.line[first.start : self.previous.end]

    def whole(self) -> Expr:
        expr = self._sum()
        if self.ahead.kind != "end":
            raise self._unexpected()
        return expr

    def _unexpected(self) -> EquationError:
        problems = {
            "end": _("The equation ends too early. Add a number or a name."),
            ")": _("This bracket closes nothing, or closes too early. Check the brackets."),
            ",": _(
                "A comma belongs only in min and max. Write decimals with a point, and one "
                "equation on each line."
            ),
            "=": _("There is a second = here. Put each equation on its own line."),
            "'": _("A derivative belongs only on the left of =."),
        }
        fallback = _("A number or a name is missing before “{text}”.", text=self.ahead.text)
        return self.ahead.error(problems.get(self.ahead.kind, fallback))

    def _sum(self) -> Expr:
        expr = self._product()
        while self.ahead.kind in {"+", "-"}:
            expr = self._node(self._take().kind, expr, self._product())
        return expr

    def _product(self) -> Expr:
        first = self.ahead
        expr = self._signed()
        ambiguous = False
        while self.ahead.kind in {"*", "/", *_FACTOR_STARTS}:
            op = "*"
            if self.ahead.kind in {"*", "/"}:
                op = self._take().kind
            elif self.ahead.kind == self.previous.kind == "number":
                raise self.ahead.error(_("Two numbers stand side by side. Put * between them."))
            else:
                ambiguous |= self._could_bind_tighter(expr)
            expr = self._node(op, expr, self._signed())
        if ambiguous:
            self._note(self._source_since(first), to_text(expr, times=" × "))
        return expr

    def _could_bind_tighter(self, left: Expr) -> bool:
        """Whether an implicit product is ambiguous, as in a/bc, a/(b)(c), x^2y, √2x and N 2."""
        touching = self.ahead.start <= self.previous.end
        closed = self.previous.kind == ")"
        if left.op == "/" and (not closed or (touching and self.ahead.kind == "(")):
            return True
        return self.ahead.kind == "number" or (touching and self.position == self.open_power_end)

    def _signed(self) -> Expr:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            problem = _("This is nested more than {n} deep. Simplify it.", n=MAX_NESTING)
            raise self.ahead.error(problem)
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
        caret = self._take()
        exponent = self._signed()
        is_open = caret.end <= self.previous.start and self.previous.kind != ")"
        if first.text == base.name == "e" and "e" not in self.vocabulary.given:
            # Nobody who writes e^-rt means t times e^-r.
            while is_open and self.ahead.kind == "word" and self.ahead.start <= self.previous.end:
                exponent = self._node("*", exponent, self._signed())
            self._note(self._source_since(first), f"exp({to_text(exponent, times=' × ')})")
            return self._node("exp", exponent)
        if is_open:
            self.open_power_end = self.position
        return self._node("^", base, exponent)

    def _number(self) -> Expr:
        token = self._take()
        _digits, e, power = token.text.partition("e" if "e" in token.text else "E")
        if e and (self.vocabulary.knows(e) or self.vocabulary.knows(e + power)):
            self._note(token.text, _("one number; put * before {name} to multiply", name=e))
        return number(float(token.text))

    def _root(self) -> Expr:
        self._take()
        if self.ahead.kind == "(":
            return self._node("sqrt", *self._bracketed(1))
        root = self._node("sqrt", self._signed())
        self.open_power_end = self.position
        return root

    def _fraction(self) -> Expr:
        command = self._take()
        parts: list[Expr] = []
        while len(parts) < 2:
            if self.ahead.kind != "(":
                raise command.error(_("Write a fraction as (a)/(b)."))
            parts += self._bracketed(1)
        return self._node("/", *parts)

    def _atom(self) -> Expr:
        special = {"number": self._number, "√": self._root, "frac": self._fraction}
        if self.ahead.kind in special:
            return special[self.ahead.kind]()
        if self.ahead.kind == "(":
            return self._bracketed(1)[0]
        if self.ahead.kind != "word":
            raise self._unexpected()
        word = self._take()
        if word.text in FUNCTIONS:
            if self.ahead.kind != "(":
                raise _needs_brackets(word.text, word)
            return self._node(word.text, *self._bracketed(FUNCTIONS[word.text]))
        self._check_call_lookalike(word)
        return symbol(word.text)

    def _check_call_lookalike(self, word: Token) -> None:
        """N(t) is N, and F(N) is F if it was defined so. Any other f(x) can only be a product."""
        if self.ahead.kind != "(":
            return
        expected = self.vocabulary.arguments.get(word.text, ())
        coming = spelling(self.tokens[self.position : self.position + max(len(expected), 3)])
        touching = self.ahead.start == word.end
        is_species = word.text in self.vocabulary.species
        if expected and coming == expected:
            self.position += len(expected)
        elif touching and expected and not is_species:
            problem = _("Write {call} as it was defined, or put * before the bracket to multiply.")
            raise word.error(problem.format(call=word.text + "".join(expected)))
        elif touching and (coming[2:] == (")",) or (is_species and coming[1] == TIME)):
            self._note(f"{word.text}(…)", f"{pretty(word.text)} × (…)")

    def _bracketed(self, count: int) -> list[Expr]:
        """The `count` expressions, separated by commas, in the brackets that open here."""
        opening = self._take()
        args = [self._sum()]
        while len(args) < count and self.ahead.kind == ",":
            self._take()
            args.append(self._sum())
        if len(args) < count or (count > 1 and self.ahead.kind == ","):
            raise self.ahead.error(_("min and max take two values, as in min(x, 1)."))
        if self.ahead.kind == "end":
            raise opening.error(_("This bracket is never closed. Add a )."))
        if self.ahead.kind != ")":
            raise self._unexpected()
        self._take()
        return args
