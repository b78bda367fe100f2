"""Trees as MathML, set as a textbook would."""

from collections.abc import Sequence
from html import escape

from lv.engine.names import stem_and_index
from lv.engine.printing import ATOM, POWER, PRODUCT, SIGNED, binding, exact
from lv.engine.tree import Expr

_GAP = '<mspace width="0.12em"></mspace>'


def name_markup(name: str, species: Sequence[str] = ()) -> str:
    """One name. Species carry the class s0, s1, ... that colours them."""
    stem, index = stem_and_index(name)
    colour = f' class="s{species.index(name)}"' if name in species else ""
    if not index:
        return f"<mi{colour}>{escape(stem)}</mi>"
    tag = "mn" if index.isdigit() else "mi"
    return f"<msub{colour}><mi>{escape(stem)}</mi><{tag}>{escape(index)}</{tag}></msub>"


def rate_markup(name: str, species: Sequence[str]) -> str:
    """dN/dt."""
    top = f"<mrow><mi>d</mi>{name_markup(name, species)}</mrow>"
    return f"<mfrac>{top}<mrow><mi>d</mi><mi>t</mi></mrow></mfrac>"


def markup(expr: Expr, species: Sequence[str] = ()) -> str:
    """An expression, as one MathML element."""

    def part(arg: Expr, tightness: int = 0) -> str:
        inner = markup(arg, species)
        bracketed = binding(arg) < tightness and not (arg.op == "/" and tightness < ATOM)
        return _fenced(inner, arg) if bracketed else inner

    if expr.name:
        return name_markup(expr.name, species)
    if not expr.args:
        return f"<mn>{exact(expr.value).replace('-', '−')}</mn>"
    first, last = expr.args[0], expr.args[-1]
    match expr.op:
        case "+" | "-":
            sign = "+" if expr.op == "+" else "−"
            right = part(last, POWER if _leading(last).op == "neg" else PRODUCT)
            inner = f"{part(first)}<mo>{sign}</mo>{right}"
        case "*":
            digit_follows = _leading(last).op == "number" and binding(last) > SIGNED
            long_name = any(len(stem_and_index(n)[0]) > 1 for n in expr.names)
            times = "<mo>·</mo>" if digit_follows or long_name else _GAP
            inner = part(first, PRODUCT) + times + part(last, POWER)
        case "/":
            return f"<mfrac>{part(first)}{part(last)}</mfrac>"
        case "^":
            return f"<msup>{part(first, ATOM)}{part(last)}</msup>"
        case "sqrt":
            return f"<msqrt>{part(first)}</msqrt>"
        case "neg":
            inner = f"<mo>−</mo>{part(first, PRODUCT)}"
        case _:
            inner = f"<mi>{expr.op}</mi>" + _fenced("<mo>,</mo>".join(map(part, expr.args)), expr)
    return f"<mrow>{inner}</mrow>"


def _leading(expr: Expr) -> Expr:
    """What is read first in a product or a power."""
    return _leading(expr.args[0]) if expr.op in {"*", "^"} else expr


def _is_tall(expr: Expr) -> bool:
    return expr.op == "/" or any(map(_is_tall, expr.args))


def _fenced(inner: str, expr: Expr) -> str:
    # Brackets stretch only where a maths font is installed, so tall ones are sized by a class.
    fence = '<mo stretchy="false" class="tall">' if _is_tall(expr) else '<mo stretchy="false">'
    return f"<mrow>{fence}(</mo>{inner}{fence})</mo></mrow>"
