"""The front end for R, MATLAB and Julia: one parser, by precedence climbing."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lv.equations.programs.grammars import COMPARING, GRAMMARS, UPDATING, tokenize
from lv.equations.programs.syntax import JULIA, MATLAB, MAX_DEPTH, Language, Node, R
from lv.equations.tokens import EquationError, Token, too_deep
from lv.i18n import _

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_ASSIGNING = {"=", "<-", "<<-", ":=", ".=", *UPDATING.split()}
_BREAKS = {"\n", ";", ","}
_ENDS = {*_BREAKS, *_CLOSING.values(), "stop", "end", "else", "elseif", "case", "catch"}


def parse(text: str, language: Language) -> Node:
    """The tree of a script. A plain statement that cannot be parsed is "unreadable" in it."""
    parser = _Parser(text, language)
    return parser.block("stop")


class _Parser:
    def __init__(self, text: str, language: Language) -> None:
        self.language, self.grammar = language, GRAMMARS[language]
        self.tokens, self.position = tokenize(text, self.grammar), 0
        # "lines" end statements; in a "row" spaces part items too; in "brackets" neither counts.
        self.modes = ["lines"]
        self.indexing = self.choosing = False  # whether `end` is a number, and `:` no range

    @property
    def ahead(self) -> Token:
        while self.modes[-1] == "brackets" and self.tokens[self.position].kind == "\n":
            self.position += 1
        return self.tokens[self.position]

    def _take(self) -> Token:
        token = self.ahead
        self.position += token.kind != "stop"
        return token

    def _takes(self, *kinds: str) -> bool:
        return self.ahead.kind in kinds and bool(self._take())

    def _skip(self, *kinds: str) -> None:
        while self._takes(*kinds):
            pass

    def _expect(self, kind: str) -> Token:
        if self.ahead.kind != kind:
            raise self._invalid(self.ahead)
        return self._take()

    def _invalid(self, token: Token) -> EquationError:
        if token.kind == "stop":
            return token.error(_("The code ends too early. Close each bracket and block."))
        return token.error(
            _("This is not valid {language}. Check the line.", language=self.language.name)
        )

    def _spaced(self, offset: int = 0) -> bool:
        """Whether a space comes before the token ahead, or one after it."""
        k = min(self.position + offset, len(self.tokens) - 1)
        return not self.tokens[k - 1].touches(self.tokens[k])

    @contextmanager
    def _inside(self, mode: str, *, indexing: bool | None = None) -> Iterator[None]:
        if len(self.modes) > MAX_DEPTH:
            raise self.ahead.error(too_deep())
        before = self.indexing, self.choosing
        self.modes.append(mode)
        if indexing is not None:
            self.indexing, self.choosing = indexing, False
        try:
            yield
        finally:
            self.modes.pop()
            self.indexing, self.choosing = before

    # Statements

    def block(self, *closers: str) -> Node:
        """The statements up to one of these tokens, which is left ahead."""
        place, statements = self.ahead, list[Node]()
        with self._inside("lines", indexing=False):
            while self._skip(*_BREAKS) or self.ahead.kind not in closers:  # type: ignore[func-returns-value]
                if self.ahead.kind == "stop":
                    raise self._invalid(self.ahead)
                statements.append(self._statement())
        if self.language is MATLAB:  # its functions can be called from above
            statements.sort(key=lambda node: node.text != "function")
        return Node("block", place, tuple(statements))

    def _statement(self) -> Node:
        began = self.position
        try:
            node = self._listed()
            if self.ahead.kind not in _ENDS and self.tokens[self.position - 1].kind != "end":
                raise self._invalid(self.ahead)
        except EquationError as error:
            return self._passed_over(began, error)
        return node

    def _passed_over(self, began: int, error: EquationError) -> Node:
        """Skip a statement, unless that might skip the start or the end of a block."""
        depth, end = 0, began
        while depth > 0 or end == began or self.tokens[end].kind not in {"\n", ";", "}", "stop"}:
            kind = self.tokens[end].kind
            opens = kind in self.grammar.keywords and not depth and kind not in {"end", "in"}
            if opens and self.language is not R and len(self.modes) == 2:
                return self._block_passed_over(began, error)
            if kind == "stop" or (opens and len(self.modes) > 2):
                raise error
            depth += (kind in _CLOSING) - (kind in _CLOSING.values())
            end += 1
        skipped, self.position = self.tokens[began:end], end
        if self.language is not R:  # elsewhere an = in brackets is no assignment
            depths = [0]
            for token in skipped:
                depths.append(
                    depths[-1] + (token.kind in _CLOSING) - (token.kind in _CLOSING.values())
                )
            marks = [k for k, t in enumerate(skipped) if t.kind in _ASSIGNING and not depths[k]]
        else:
            marks = [
                k
                for k, t in enumerate(skipped)
                if t.kind in _ASSIGNING - {"="} or (t.kind, k) == ("=", 1)
            ]
        names = (
            Node("name", t, text=t.text)
            for t in skipped[: max(marks, default=0)]
            if t.kind == "word"
        )
        place = Token("", " ".join(t.text for t in skipped), error.start, error.end, error.line)
        return Node("unreadable", place, tuple(names), error.problem)

    def _block_passed_over(self, began: int, error: EquationError) -> Node:
        """Skip a block of the top level, as far as the `end` that stands under its first word."""
        first, rest = self.tokens[began], self.tokens[began:]
        end = next((k for k, t in enumerate(rest) if (t.kind, t.start) == ("end", first.start)), 0)
        if not end or self.language is MATLAB:
            raise error
        self.position = began + end + 1
        words = [t for t in rest[:end] if t.kind == "word"]
        names = (
            Node("name", t, text=t.text)
            for t in (words[:1] if "function" in (t.kind for t in rest[:3]) else words)
        )
        place = Token("", " ".join(t.text for t in rest[:end]), error.start, error.end, error.line)
        return Node("unreadable", place, tuple(names), error.problem)

    def _listed(self) -> Node:
        """An expression. In Julia it may be a tuple with no brackets, as in a, b = 1, 2."""
        if self.language is not JULIA or self.modes[-1] != "lines":
            return self._expression()
        items = [self._expression(1)]
        while self._takes(","):
            self._skip("\n")
            items += [] if self.ahead.kind == "=" else [self._expression(1)]
        node = items[0].made("list", *items, text="list") if items[1:] else items[0]
        if self.grammar.levels.get(self._mark()) != 1:
            return node
        mark = self._take()
        self._skip("\n")
        with self._inside("lines"):
            return self._joined(mark, node, self._listed())

    def _body(self, *closers: str) -> Node:
        """What a keyword governs: one expression in R, and elsewhere the lines up to `end`."""
        if self.language is R:
            self._skip("\n")
            return (body := self._expression()).made("block", body)
        body = self.block("end", *closers)
        if not closers:
            self._take()
        return body

    def _head(self) -> Node:
        """The condition after a keyword."""
        if self.language is R:
            return self._items(self._expect("("))[0]
        with self._inside("lines", indexing=False):
            return self._expression()

    def _if(self, here: Node) -> Node:
        condition, body = self._head(), self._body("else", "elseif")
        if self.language is R:
            before = self.position
            self._skip("\n")
            if self._takes("else"):
                return here.made("if", condition, body, self._body())
            self.position = before
            return here.made("if", condition, body, here.made("block"))
        word = self._take()
        with self._inside("lines"):
            rules = {"elseif": lambda: self._if(Node("", word)), "else": self._body}
            return here.made(
                "if", condition, body, rules.get(word.kind, lambda: here.made("block"))()
            )

    def _switch(self, here: Node) -> Node:
        subject, cases, closers = self._head(), [], ("case", "otherwise")
        self._body(*closers)
        while self._takes("case"):
            test = here.made("operator", subject, self._head(), text="in")
            cases.append((test, self._body(*closers)))
        found = self._body() if self._take().kind == "otherwise" else here.made("block")
        for test, body in reversed(cases):
            found = here.made("if", test, body, found)
        return found

    def _clause(self) -> tuple[Node, Node]:
        """The target of a loop, and what it goes through."""
        target = self._expression(max(self.grammar.levels.values()))
        if self._take().text not in {"in", "=", "∈"}:
            raise self._invalid(target.place)
        return target, self._expression(1)

    def _for(self, here: Node) -> Node:
        bracketed = self.language is not JULIA and self._takes("(")
        with self._inside("brackets" if bracketed else "lines", indexing=False):
            clauses = [self._clause()]
            while self.language is JULIA and self._takes(","):
                clauses.append(self._clause())
            if bracketed:
                self._expect(")")
        found = self._body()
        for clause in reversed(clauses):
            found = here.made("for", *clause, found)
        return found

    def _try(self, _here: Node) -> Node:
        body = self._body("catch", "finally")
        while self._take().kind != "end":
            self._body("finally")
        return body

    def _function(self, here: Node) -> Node:
        if self.language is R:
            return _function(self._items(self._expect("(")), self._body())
        if self.ahead.kind == "(":
            return _function(self._items(self._take()), self._body())
        with self._inside("lines"):
            head, outputs = self._expression(1), here.made("list")
            if self._takes("="):
                head, outputs = self._expression(1), head
        body = self.block("end", "stop") if self.language is MATLAB else self.block("end")
        # In a file whose functions have no `end`, each stops where the next begins.
        later = [node for node in body.parts if node.text == "function"] * (
            self._take().kind == "stop"
        )
        body = body._replace(parts=body.parts[len(later) :])
        name, *formals = head.parts if head.kind == "call" else [head]
        function = _function(formals, body, name.text, outputs if self.language is MATLAB else None)
        defined = here.made("assign", name, function, text="function")
        return here.made("block", defined, *later, text="function") if later else defined

    def _struct(self, here: Node) -> Node:
        name, body = self._head(), self._body()
        name = name.parts[0] if name.parts else name
        fields = (node.parts[0] if node.kind == "assign" else node for node in body.parts)
        made = here.made(
            "class", here.made("list", *fields), body, here.made("list"), text=name.text
        )
        return here.made("assign", name, made)

    def _rest_of_line(self, here: Node) -> Node:
        """The names after `global`; after `using` and the like they mean nothing to lv."""
        word, began = here.place.kind, self.position
        if word == "global" and self.language is JULIA:
            node = self._listed()
            target = node.parts[0] if node.kind == "assign" else node
            names = (here.made("name", text=name) for name in target.targets())
            return here.made("block", here.made("global", *names, text=word), node)
        while self.ahead.kind not in {"\n", ";", "stop"}:
            self._take()
        words = (Node("name", t, text=t.text) for t in self.tokens[began : self.position] if t.name)
        return (
            here.made("global", *words, text=word)
            if self.language is MATLAB
            else here.made("block")
        )

    def _macro(self, here: Node) -> Node:
        if self.ahead.kind == "(" and not self._spaced():
            return here.made("macro", *self._items(self._take()), text=here.place.text)
        parts = []
        with self._inside("lines" if here.place.text in {"@.", "@unpack"} else "row"):
            while self.ahead.kind not in _ENDS:
                parts.append(self._listed())
                if self.modes[-2] == "lines" and self._takes(","):
                    self._skip("\n")
        return here.made("macro", *parts, text=here.place.text)

    def _keyword(self, here: Node) -> Node:
        word = here.place.kind
        rules: dict[str, Callable[[Node], Node]] = {
            "if": self._if,
            "switch": self._switch,
            "try": self._try,
            "struct": self._struct,
            "while": lambda _: here.made("while", self._head(), self._body()),
            "repeat": lambda _: here.made("while", here.made("name", text="TRUE"), self._body()),
            **dict.fromkeys(("for", "parfor"), self._for),
            **dict.fromkeys(("function", "\\"), self._function),
            **dict.fromkeys(("begin", "module", "macro", "quote"), lambda _: self._body()),
            "let": lambda _: here.made("call", _function([], self._body())),
            **dict.fromkeys(("const", "local", "mutable"), lambda _: self._listed()),
            **dict.fromkeys(
                ("global", "persistent", "using", "import", "export"), self._rest_of_line
            ),
            **dict.fromkeys(("break", "continue"), lambda _: here.made(word)),
            "next": lambda _: here.made("continue"),
            "return": lambda _: here.made(
                "return", *([] if self.ahead.kind in _ENDS else [self._listed()])
            ),
        }
        if word not in rules:
            raise self._invalid(here.place)
        return rules[word](here)

    # Expressions

    def _mark(self) -> str:
        """The operator ahead, as the table of precedence has it."""
        token = self.ahead
        mark = token.text if token.kind == "word" and self.language is JULIA else token.kind
        if self.language is JULIA and token.kind in {"word", "("} and not self._spaced():
            return "apposed"
        if mark in {"not", "sign", "apposed"} or (mark == ":" and self.choosing and self._spaced()):
            return ""
        if (
            self.modes[-1] == "row"
            and mark in {"+", "-"}
            and self._spaced()
            and not self._spaced(1)
        ):
            return ""  # [1 -2] has two items
        if re.fullmatch("%.+%", mark) and mark not in self.grammar.levels:
            return "%other%"
        return mark if mark in self.grammar.levels else mark.removeprefix(".")

    def _expression(self, floor: int = 0) -> Node:
        """An expression whose operators all bind more tightly than a level."""
        levels = self.grammar.levels
        with self._inside(self.modes[-1]):
            node, compared = self._prefixed(), None
            while (level := levels.get(mark := self._mark(), 0)) > floor:
                token = self.ahead.standing_for(".*") if mark == "apposed" else self._take()
                self._skip("\n")
                if mark == "?":
                    node = self._choice(node)
                    continue
                to_right = mark in {*_ASSIGNING, "=>"} or (
                    mark in "^**" and mark != "*" and self.language is not MATLAB
                )
                is_lambda = mark == "->" and self.language is JULIA
                right = self._expression(0 if is_lambda else level - to_right)
                if self.language is JULIA and mark in COMPARING.split():  # 5 < t < 10 is two
                    link = self._joined(token, compared or node, right)
                    node, compared = (
                        node.made("operator", node, link, text="&&") if compared else link,
                        right,
                    )
                elif (
                    mark == ":" and self.language is not R and self._mark() == ":" and self._take()
                ):
                    node = Node("range", token, (node, self._expression(level), right))
                else:
                    node, compared = self._joined(token, node, right), None
        return node

    def _choice(self, condition: Node) -> Node:
        with self._inside(self.modes[-1]):
            self.choosing = True
            first = self._expression(1)
        self._expect(":")
        self._skip("\n")
        return condition.made("if", condition, first, self._expression(1))

    def _joined(self, token: Token, left: Node, right: Node) -> Node:
        """The node for an operator between two others."""
        here, mark, julia = Node("", token), token.text, self.language is JULIA
        if mark.removeprefix(".") in UPDATING.split():
            changed = self._joined(token.standing_for(mark[:-1]), left, right)
            return left.made("assign", left, changed, text=".=" if mark[0] == "." else "")
        if mark in _ASSIGNING and julia and left.kind == "call" and mark == "=":
            name, *formals = left.parts
            return left.made("assign", name, _function(formals, right, name.text), text="function")
        if mark in _ASSIGNING:
            return left.made("assign", left, right, text=mark)
        if mark in {"->", "->>"}:
            formals = list(left.parts) if left.kind == "list" else [left]
            return (
                _function(formals, right)
                if julia
                else right.made("assign", right, left, text="<<-" * (mark != "->"))
            )
        mark = self.grammar.marks.get(mark, mark.removeprefix("."))
        if mark == "|>":
            function, *others = right.parts if right.kind == "call" and not julia else [right]
            return right.made("call", function, left, *others)
        if mark in {"&&", "||"} and right.kind in {"assign", "return", "break", "continue"}:
            branches = right, here.made("block")
            return here.made("if", left, *(branches if mark == "&&" else reversed(branches)))
        return here.made(
            "range" if mark == ":" else "operator",
            left,
            right,
            text=self.grammar.marks.get(mark, mark) if mark in "&|" else mark,
        )

    def _prefixed(self) -> Node:
        token, levels = self._take(), self.grammar.levels
        here, kind = Node("", token), token.kind
        if kind in {"~", ":"} and self.ahead.kind in {",", ")", "]"}:
            return here.made("slice") if kind == ":" else here.made("name", text="_")
        if kind in {"-", ".-", "+", "!", "~", "√"}:
            mark = {"+": "+", "!": "not", "~": "not", "√": "sqrt"}.get(kind, "neg")
            self._skip("\n")
            # MATLAB's 2^-1^2 is (2^-1)^2.
            in_power = self.language is MATLAB and self.tokens[self.position - 2].kind in {
                "^",
                ".^",
            }
            floor = levels["^" if in_power else "not" if mark == "not" else "sign"]
            return here.made("operator", self._expression(floor), text=mark)
        if kind == "@" and self.language is MATLAB:
            if self.ahead.kind == "(":
                return _function(
                    self._items(self._take()), here.made("return", self._expression(1))
                )
            return here.made("handle", text=self._expect("word").text)
        if kind in {"end", "begin"} and self.indexing:
            return here.made("name", text="end") if kind == "end" else here.made("number", text="1")
        if kind in self.grammar.keywords or (kind == "\\" and self.language is R):
            return self._keyword(here)
        if kind == "word" and token.text[0] == "@":
            return self._macro(here)
        return self._suffixed(self._atom(here))

    def _atom(self, here: Node) -> Node:
        kind, text = here.place.kind, here.place.text
        if kind == "number":
            return here.made(kind, text=re.sub("[_L]", "", text).replace("f", "e"))
        if kind == "string":
            return here.made(kind, text=text.lstrip(":").strip("\"'"))
        if kind == "word":
            return here.made("name", text=text)
        if kind == "{" and self.language is R:
            body = self.block("}")
            self._take()
            return body
        if kind == "(":
            named = self.ahead.kind == ";"
            items = self._items(here.place, assigning=self.language is R)
            if len(items) == 1 and not named and self.tokens[self.position - 2].kind != ",":
                only = items[0]
                return (
                    only.made("assign", only.made("name", text=only.text), *only.parts)
                    if only.kind == "keyword"
                    else only
                )
            return here.made("list", *items, text="list")
        if kind in _CLOSING and self.language is not R:
            return self._matrix(here)
        raise self._invalid(here.place)

    def _suffixed(self, node: Node) -> Node:
        while not (
            self._spaced()
            and (self.modes[-1] == "row" or (self.language is JULIA and self.ahead.kind != "do"))
        ):
            here, kind = Node("", self.ahead), self.ahead.kind
            if kind == "(" and not (self.language is JULIA and node.kind == "number"):
                if (
                    self.language is JULIA
                    and self.tokens[self.position - 1].kind == ")"
                    and node.kind == "operator"
                ):
                    break
                node = self._called(
                    node, self._items(self._take(), indexing=self.language is MATLAB or None)
                )
            elif kind == "[" or (kind == "{" and self.language is not R):
                double = self._take() and self.language is R and self._takes("[")
                items = self._items(here.place, indexing=True)
                if double:
                    self._expect("]")
                if kind == "[" or self.language is MATLAB:  # Julia's braces hold types
                    node = node.made("index", node, *items, text="[[" * (double or kind == "{"))
            elif kind in {"$", "."} or (kind == "@" and self.language is R):
                self._take()
                if self.ahead.kind == "(" and self.language is JULIA:
                    continue  # f.(x) acts on each element, as lv's functions do
                if self.ahead.kind == "(":
                    node = node.made("index", node, *self._items(self._take()))
                    continue
                name = self._take()
                node = Node("field", name, (node,), name.text.strip("\"'"))
            elif kind in {"'", ".'", "..."} and self._take():
                node = (
                    node.made("spread", node)
                    if kind == "..."
                    else here.made("operator", node, text="'")
                )
            elif kind == "::" and self._take():
                self._expression(self.grammar.levels["^"])
                node = node._replace(place=node.place._replace(base="typed"))
            elif kind == "do" and self._take():
                head = here.made("list") if self.ahead.kind == "\n" else self._listed()
                function = _function(
                    list(head.parts) if head.kind == "list" else [head], self._body()
                )
                return node._replace(parts=(*node.parts[:1], function, *node.parts[1:]))
            else:
                break
        return node

    def _called(self, function: Node, arguments: list[Node]) -> Node:
        if self.language is R and (function.kind, function.text) == ("name", "return"):
            return function.made("return", *arguments)
        return function.made("call", function, *arguments)

    def _items(
        self, opening: Token, *, indexing: bool | None = None, assigning: bool = False
    ) -> list[Node]:
        """What stands between commas, up to the bracket that closes an opening one."""
        items, named = list[Node](), False
        with self._inside("brackets", indexing=self.indexing if indexing is None else indexing):
            while not self._takes(closing := _CLOSING[opening.kind]):
                if self.language is JULIA and self._takes(";"):
                    named = True
                    continue
                item = Node("slice", self.ahead) if self.ahead.kind == "," else self._item()
                if (
                    item.kind == "assign"
                    and item.text == "="
                    and not assigning
                    and not item.parts[0].parts
                ):
                    item = item.made("keyword", item.parts[1], text=item.parts[0].text)
                elif named and item.kind in {"name", "spread"}:
                    item = (
                        item.made("keyword", item, text=item.text)
                        if item.text
                        else item._replace(text="**")
                    )
                items.append(item)
                if self.ahead.kind not in {closing, ";"}:
                    self._expect(",")
                    items += [item.made("slice")] * (self.language is R and self.ahead.kind == "]")
                elif self.ahead.kind == ";" and self.language is not JULIA:
                    raise self._invalid(self.ahead)
        return items or ([Node("slice", opening)] if opening.kind == "[" else [])

    def _item(self) -> Node:
        item = self._expression()
        if self.language is not JULIA or not self._takes("for"):
            return item
        with self._inside("brackets"):
            return item.made(
                "each", item, *self._clause(), *([self._expression()] if self._takes("if") else [])
            )

    def _matrix(self, here: Node) -> Node:
        """Square brackets, in which spaces part columns, and semicolons and new lines part rows."""
        rows, commas = [list[Node]()], False
        with self._inside("row", indexing=self.indexing):
            while not self._takes(_CLOSING[here.place.kind]):
                if self._takes(";", "\n"):
                    rows.append([])
                elif self._takes(","):
                    commas = True
                else:
                    rows[-1].append(self._item())
        items = [item for row in rows for item in row]
        if [item.kind for item in items] == ["each"]:
            return items[0]
        if here.place.kind == "{" or (self.language is JULIA and (commas or len(items) < 2)):
            return here.made("list", *items, text="list" * (here.place.kind == "{"))
        return here.made("rows", *(here.made("row", *row) for row in rows if row))


def _function(formals: list[Node], body: Node, name: str = "", outputs: Node | None = None) -> Node:
    block = body if body.kind == "block" else body.made("block", body)
    parts = body.made("list", *formals), block, *([outputs] if outputs else [])
    return Node("function", formals[0].place if formals else body.place, parts, name)
