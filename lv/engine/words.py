"""Decide whether a run of letters such as `aNP` is one name or a product."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

from lv.engine.names import GREEK, GREEK_NAMES, canonical
from lv.engine.tree import FUNCTIONS, PI, TIME

MAX_NAME_LENGTH = 32
# `faNP` is a product; with more new letters than this, `decay` would be one too.
_MAX_NEW_LETTERS = 2
_GREEK_PIECE = re.compile(r"(?:" + "|".join(GREEK) + r")\d*")
_LETTER_PIECE = re.compile(r"[^\W\d_]\d*")


@dataclass(frozen=True)
class Vocabulary:
    """The names that are already known when a word is read."""

    species: Collection[str]
    others: Collection[str]

    def knows(self, name: str) -> bool:
        """Whether the name needs no guessing."""
        return name in self.species or name in self.others or name in {TIME, PI, *FUNCTIONS}

    def split(self, word: str, *, before_bracket: bool) -> list[str]:
        """The names that a word multiplies; just one where it is a name itself."""
        whole = canonical(word)
        if self.knows(whole) or is_simple(whole):
            return [whole]
        if before_bracket:
            for function in FUNCTIONS:
                factor = whole.removesuffix(function)
                if factor != whole and (is_simple(factor) or self.knows(factor)):
                    return [factor, function]
        pieces = self._segment(whole)
        typed_greek = any(char in GREEK_NAMES for char in word)
        return pieces if pieces and (typed_greek or self._is_product(pieces)) else [whole]

    def _segment(self, word: str) -> list[str]:
        """The cut into known names and single letters with the fewest new names, then pieces."""

        @cache
        def best(start: int) -> tuple[int, int, tuple[str, ...]] | None:
            if start == len(word):
                return 0, 0, ()
            cuts = []
            for end in range(start + 1, len(word) + 1):
                piece = word[start:end]
                known = self.knows(piece) and piece not in FUNCTIONS
                if (known or is_simple(piece)) and (rest := best(end)):
                    cuts.append((rest[0] + (not known), rest[1] + 1, (piece, *rest[2])))
            return min(cuts, default=None)

        found = best(0)
        return list(found[2]) if found else []

    def _is_product(self, pieces: list[str]) -> bool:
        new = [i for i, piece in enumerate(pieces) if not self.knows(piece)]
        species = [i for i, piece in enumerate(pieces) if piece in self.species]
        if not species:
            return not new or (len(new) == 1 and pieces[-1] == TIME and len(pieces) == 2)
        # Coefficients come first: `xmax` is a name, though it is made of x and two letters.
        return len(new) <= _MAX_NEW_LETTERS and sum(i > species[0] for i in new) <= 1


def is_simple(name: str) -> bool:
    """Whether a name is one Latin or Greek letter, perhaps with digits."""
    return bool(_LETTER_PIECE.fullmatch(name) or _GREEK_PIECE.fullmatch(name))
