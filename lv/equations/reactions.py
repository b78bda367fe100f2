"""The births and deaths that a system's terms stand for."""

from dataclasses import dataclass
from functools import lru_cache

from lv.equations.algebra import build
from lv.equations.system import System
from lv.equations.tree import ZERO, Expr
from lv.errors import LvError
from lv.i18n import _

MAX_REACTIONS = 100
# A leap lets no population turn over more than this share of itself ...
LEAP_SHARE = 0.05
# ... and is taken only where it stands for this many events. Otherwise they are drawn one by one.
LEAP_EVENTS = 30.0


@dataclass(frozen=True)
class Reaction:
    """An event that adds one individual, removes one, or both. A negative rate reverses it."""

    rate: Expr
    gains: int | None
    loses: int | None


def _terms(expr: Expr) -> list[tuple[int, Expr]]:
    """The expression multiplied out, as signs and terms."""
    if expr.op not in {"+", "-", "neg", "*", "/"}:
        return [] if expr == ZERO else [(-1, build("neg", expr))] if expr.value < 0 else [(1, expr)]
    first, last = _terms(expr.args[0]), expr.args[-1]
    if expr.op == "neg":
        terms = [(-sign, term) for sign, term in first]
    elif expr.op == "/":
        terms = [(sign, build("/", term, last)) for sign, term in first]
    elif expr.op == "*":
        second = _terms(last)
        terms = [(a * b, build("*", u, v)) for a, u in first for b, v in second]
    else:
        terms = first + [(sign if expr.op == "+" else -sign, term) for sign, term in _terms(last)]
    if len(terms) > MAX_REACTIONS:
        raise _too_many()
    return terms


def _too_many() -> LvError:
    problem = _("These equations multiply out to more than {n} events. Use noise instead.")
    return LvError(problem.format(n=MAX_REACTIONS))


def _factors(term: Expr) -> list[str]:
    """The same for a b and b a."""
    return sorted(f for arg in term.args for f in _factors(arg)) if term.op == "*" else [repr(term)]


@lru_cache(maxsize=16)
def reactions(system: System) -> tuple[Reaction, ...]:
    """One for each term. A term that one species loses and another gains moves an individual."""
    if system.signed:
        raise LvError(
            _("Births and deaths need variables that cannot be negative. Use noise instead.")
        )
    terms = [(i, sign, term) for i, rate in enumerate(system.rates) for sign, term in _terms(rate)]
    if len(terms) > MAX_REACTIONS:
        raise _too_many()
    found: list[Reaction] = []
    for i, sign, term in terms:
        for k, other in enumerate(found):
            missing, partner = (
                (other.gains, other.loses) if sign > 0 else (other.loses, other.gains)
            )
            if missing is None and partner != i and _factors(other.rate) == _factors(term):
                found[k] = Reaction(term, i, partner) if sign > 0 else Reaction(term, partner, i)
                break
        else:
            found.append(Reaction(term, i, None) if sign > 0 else Reaction(term, None, i))
    return tuple(found)
