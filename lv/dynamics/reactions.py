"""The births and deaths that a system's terms stand for."""

from dataclasses import dataclass
from functools import lru_cache

from lv.dynamics.system import System
from lv.equations.terms import MAX_TERMS, signed_terms, too_many_terms
from lv.equations.tree import Expr
from lv.errors import LvError
from lv.i18n import _


@dataclass(frozen=True)
class Reaction:
    """An event that adds one individual, removes one, or both. A negative rate reverses it.

    `gains` and `loses` are the indices of the species concerned.
    """

    rate: Expr
    gains: int | None
    loses: int | None


def _factors(term: Expr) -> list[str]:
    """A product's factors in a fixed order, so that a b matches b a."""
    return sorted(f for arg in term.args for f in _factors(arg)) if term.op == "*" else [repr(term)]


@lru_cache(maxsize=16)
def reactions(system: System) -> tuple[Reaction, ...]:
    """A reaction for each term of the rates, multiplied out.

    A term that one species loses and another gains is one reaction, which moves an individual.
    """
    if system.signed:
        problem = _("Births and deaths need variables that cannot be negative. Use noise instead.")
        raise LvError(problem)
    terms = [
        (i, sign, term)
        for i, rate in enumerate(system.equations)
        for sign, term in signed_terms(rate)
    ]
    if len(terms) > MAX_TERMS:
        raise too_many_terms()
    found: list[Reaction] = []
    for i, sign, term in terms:
        for k, other in enumerate(found):
            gains, loses = (i, other.loses) if sign > 0 else (other.gains, i)
            vacant = (other.gains if sign > 0 else other.loses) is None
            if vacant and gains != loses and _factors(other.rate) == _factors(term):
                found[k] = Reaction(term, gains, loses)
                break
        else:
            found.append(Reaction(term, i, None) if sign > 0 else Reaction(term, None, i))
    return tuple(found)
