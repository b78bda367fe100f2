"""Works out from all the statements together which words are names, before any is parsed."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from lv.equations.dialects.flavour import Flavour
from lv.equations.tokens import Token, Tokens
from lv.equations.tree import TIME
from lv.equations.words import MAX_NAME_LENGTH, Vocabulary, function_called, is_simple


def vocabulary_of(
    formulas: Sequence[Tokens],
    species: Collection[str],
    given: Collection[str],
    formals: Mapping[str, Sequence[str]],
    flavour: Flavour,
) -> Vocabulary:
    """The vocabulary of some formulas, with the names that are `given` by a line or a file."""
    words = {token.name for tokens in formulas for token in tokens} - {""}
    words = {word for word in words if len(word) <= MAX_NAME_LENGTH}
    plain = {token.name for tokens in formulas for token in _uncalled(tokens, species)}
    # A letter that stands alone is a name, but x2 beside a species x deserves a note.
    letters = {w for w in words if is_simple(w) and w.rstrip("0123456789") not in species}
    elements = {token.name for tokens in formulas for token in tokens if token.base}
    known = {*given, *letters, *elements}
    found = Vocabulary(species, known, given, formals, plain, constants=flavour.mathematica)
    if (flavour.xpp or flavour.mathematica) and not _by_hand(formulas, flavour):
        return replace(found, whole=words)
    whole = {word for tokens in formulas for word in _squaring(tokens, found)}
    found = replace(found, whole=whole, squaring=whole)
    # Once rN has shown that r is a name, rK is a product too.
    pieces = [
        found.split(word, before_bracket=False) for word in words if not function_called(word)
    ]
    shown = {name for names in pieces if len(names) > 1 for name in names}
    inside = {name for word in plain & words for name in found.split(word, before_bracket=False)}
    return replace(found, shown=shown, plain=plain | inside)


def _uncalled(tokens: Tokens, species: Collection[str]) -> Iterator[Token]:
    """The words that are neither called, as in f(x), nor delayed, as in N(t - 1)."""
    for k, token in enumerate(tokens):
        after = [other.name or other.kind for other in tokens[k + 1 : k + 4]]
        if not token.name or after == ["(", TIME, "-"]:
            continue
        is_variable = after == ["(", TIME, ")"] or token.name.endswith(tuple(species))
        if after[:1] != ["("] or (is_variable and not function_called(token.name)):
            yield token


def _by_hand(formulas: Sequence[Tokens], flavour: Flavour) -> bool:
    """Whether text in a language's form has no *, so that its products must be implied."""
    tokens = [token for formula in formulas for token in formula]
    starred = any(token.kind == "*" for token in tokens)
    return not (starred or flavour.mathematica)


def _squaring(tokens: Tokens, vocabulary: Vocabulary) -> Iterator[str]:
    """Words such as rN in rN*N, whose split would make a species a factor of one term twice."""
    terms: list[Tokens] = [[]]
    open_terms = [terms[0]]
    for token in tokens:
        if token.kind == "(":
            terms.append([])
            open_terms.append(terms[-1])
        elif token.kind == ")" and len(open_terms) > 1:
            open_terms.pop()
        elif token.name and len(token.name) <= MAX_NAME_LENGTH:
            open_terms[-1].append(token)
        elif token.kind not in {"*", "/", "^", "number"}:
            terms.append([])
            open_terms[-1] = terms[-1]
    for term in terms:
        alone = {token.name for token in term if token.name in vocabulary.species}
        for token in term:
            pieces = vocabulary.split(token.text, before_bracket=False)
            meant = all(piece in vocabulary.given for piece in pieces)
            if len(pieces) > 1 and alone.intersection(pieces) and not meant:
                yield token.name
