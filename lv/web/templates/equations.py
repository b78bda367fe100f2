"""Equations and formulas, set to fit the sliders' column."""

from collections.abc import Sequence

from lv.dynamics.system import System
from lv.equations.mathml import generation_markup, name_markup, rate_markup
from lv.equations.tree import Expr, symbol
from lv.equations.typesetting import Line, lines, width
from lv.web.templates.markup import Html, h

_ROOM = 16.5  # ems across the column
# Wide equations are set smaller. If the least size would not do, they are broken into lines.
_SMALLEST_SCALE, _BROKEN_SCALE = 0.72, 0.88
# The markup for each notation, and the ems that it takes beside the name.
_LEFT_SIDES = {"d{}/dt": (rate_markup, 0.9), "{}(t+1)": (generation_markup, 3.4)}


def name_math(name: str, species: Sequence[str] = ()) -> Html:
    """A name, set as in the equations."""
    return h("math", Html(name_markup(name, species)))


def formula(name: str, expr: Expr, species: Sequence[str]) -> Html:
    """The equation name = expression, as MathML."""
    return _set([(Line(name_markup(name), width(symbol(name))), expr)], species)[0]


def equations(system: System) -> list[Html]:
    """Each species' equation as MathML, all at one size."""
    names = system.species
    left, extra = _LEFT_SIDES[system.printed_left]
    lefts = [Line(left(name, names), width(symbol(name)) + extra) for name in names]
    return _set(list(zip(lefts, system.with_draws, strict=True)), names)


def _set(sides: Sequence[tuple[Line, Expr]], species: Sequence[str]) -> list[Html]:
    for scale in (_SMALLEST_SCALE, _BROKEN_SCALE):
        broken = [lines(left, right, species, _ROOM / scale) for left, right in sides]
        if max(map(len, broken)) == 1:
            break
    widest = max(line.width for own in broken for line in own)
    # Not a style attribute, which a strict Content-Security-Policy would refuse.
    size = f"{max(_SMALLEST_SCALE, min(1.0, _ROOM / widest)):.2f}em"
    return [
        h("math.equation", h("mrow", _stacked(own), mathsize=size), displaystyle="true")
        for own in broken
    ]


def _stacked(own: Sequence[Line]) -> Html:
    if len(own) == 1:
        return Html(own[0].markup)
    rows = (h("mtr", h("mtd", Html(line.markup))) for line in own)
    return h("mtable.lines", rows, displaystyle="true")
