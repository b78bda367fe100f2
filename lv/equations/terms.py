"""An expression multiplied out into terms."""

from lv.equations.algebra import build
from lv.equations.tree import ZERO, Expr
from lv.errors import LvError
from lv.i18n import _

MAX_TERMS = 100  # multiplying out can double the terms with each bracket


def signed_terms(expr: Expr) -> list[tuple[int, Expr]]:
    """An expression multiplied out, as signs and terms. Raises LvError if there are too many."""
    if expr.op not in {"+", "-", "neg", "*", "/"}:
        return [] if expr == ZERO else [(-1, build("neg", expr))] if expr.value < 0 else [(1, expr)]
    first, last = signed_terms(expr.args[0]), expr.args[-1]
    if expr.op == "neg":
        terms = [(-sign, term) for sign, term in first]
    elif expr.op == "/":
        terms = [(sign, build("/", term, last)) for sign, term in first]
    elif expr.op == "*":
        second = signed_terms(last)
        terms = [(a * b, build("*", u, v)) for a, u in first for b, v in second]
    else:
        terms = first + [
            (sign if expr.op == "+" else -sign, term) for sign, term in signed_terms(last)
        ]
    if len(terms) > MAX_TERMS:
        raise too_many_terms()
    return terms


def too_many_terms() -> LvError:
    """The refusal of equations that are past that limit."""
    problem = _("These equations multiply out to more than {n} events. Use noise instead.")
    return LvError(problem.format(n=MAX_TERMS))
