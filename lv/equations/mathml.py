"""Trees as MathML, set as a textbook would."""

from collections.abc import Sequence
from html import escape

from lv.equations.names import stem_and_index
from lv.equations.printing import ATOM, POWER, PRODUCT, SIGNED, binding, exact
from lv.equations.tree import COMPARISONS, CONDITIONS, DRAWS, ZERO, Expr
from lv.i18n import _

_RELATIONS = {"<": "&lt;", "<=": "≤", ">": "&gt;", ">=": "≥"}
SIGNS = {"+": "<mo>+</mo>", "-": "<mo>−</mo>"}
_GAP = '<mspace width="0.12em"></mspace>'  # between factors: a little under a thin space


def name_markup(name: str, species: Sequence[str] = ()) -> str:
    """A name as MathML. Species carry the class s0, s1, ... that colours them."""
    stem, index = stem_and_index(name)
    colour = f' class="s{species.index(name)}"' if name in species else ""
    if not index:
        return f"<mi{colour}>{escape(stem)}</mi>"
    tag = "mn" if index.isdigit() else "mi"
    return f"<msub{colour}><mi>{escape(stem)}</mi><{tag}>{escape(index)}</{tag}></msub>"


def rate_markup(name: str, species: Sequence[str]) -> str:
    """The fraction dN/dt for a species, as MathML."""
    top = f"<mrow><mi>d</mi>{name_markup(name, species)}</mrow>"
    return f"<mfrac>{top}<mrow><mi>d</mi><mi>t</mi></mrow></mfrac>"


def generation_markup(name: str, species: Sequence[str]) -> str:
    """N(t + 1) for a species, as MathML."""
    return _at(name_markup(name, species), "<mi>t</mi><mo>+</mo><mn>1</mn>")


def _at(name: str, time: str) -> str:
    """A variable at a time. Unlike a product, it has no dot before its bracket."""
    return f"<mrow>{name}{_fenced(time, ZERO)}</mrow>"


def is_bracketed(expr: Expr, tightness: int) -> bool:
    """Whether an operand needs brackets in a place that binds this tightly."""
    loose = binding(expr) < tightness and not (expr.op == "/" and tightness < ATOM)
    return loose or (tightness == ATOM and _is_scientific(expr))


def after_sign(expr: Expr) -> int:
    """How tightly a plus or minus binds what follows it, so that two signs never meet."""
    return POWER if _starts_with_minus(expr) else PRODUCT


def operand(expr: Expr, species: Sequence[str], tightness: int = 0) -> str:
    """An expression as MathML, in brackets if its place needs them."""
    inner = markup(expr, species)
    return _fenced(inner, expr) if is_bracketed(expr, tightness) else inner


def times_sign(product: Expr) -> str:
    """What stands between two factors: a dot, where a gap could be misread."""
    first, last = product.args
    long_name = any(len(stem_and_index(name)[0]) > 1 for name in product.names)
    like_a_call = _ends_with_name(first) and _starts_with_bracket(last)
    return "<mo>·</mo>" if _starts_with_digit(last) or long_name or like_a_call else _GAP


def markup(expr: Expr, species: Sequence[str] = ()) -> str:
    """An expression, as one MathML element."""

    def part(arg: Expr, tightness: int = 0) -> str:
        return operand(arg, species, tightness)

    if expr.name:
        return name_markup(expr.name, species)
    if not expr.args:
        return _number(expr.value)
    first, last = expr.args[0], expr.args[-1]
    match expr.op:
        case "+" | "-":
            inner = part(first) + SIGNS[expr.op] + part(last, after_sign(last))
        case "*":
            inner = part(first, PRODUCT) + times_sign(expr) + part(last, POWER)
        case "/":
            return f"<mfrac>{part(first)}{part(last)}</mfrac>"
        case "^":
            return f"<msup>{part(first, ATOM)}{part(last)}</msup>"
        case "delay":
            return _at(part(first), f"<mi>t</mi><mo>−</mo>{part(last, PRODUCT)}")
        case "sqrt":
            return f"<msqrt>{part(first)}</msqrt>"
        case "neg":
            inner = SIGNS["-"] + part(first, after_sign(first))
        case "if":
            return _cases(first, markup(expr.args[1], species), markup(last, species), species)
        case op if op in CONDITIONS:
            return _cases(expr, _number(1), _number(0), species)
        case _:
            args = expr.args[: DRAWS.get(expr.op)]
            inner = f"<mi>{expr.op}</mi>" + _fenced("<mo>,</mo>".join(map(part, args)), expr)
    return f"<mrow>{inner}</mrow>"


def _cases(condition: Expr, then: str, otherwise: str, species: Sequence[str]) -> str:
    """Two values, one over the other, each with the words for when it applies."""
    rows = (
        (then, _word(_("if")) + _condition(condition, species)),
        (otherwise, _word(_("otherwise"))),
    )
    cells = "".join(f"<mtr><mtd>{value}</mtd><mtd>{when}</mtd></mtr>" for value, when in rows)
    return f'<mtable class="cases">{cells}</mtable>'


def _condition(expr: Expr, species: Sequence[str], inside: str = "") -> str:
    if expr.op in COMPARISONS:
        left, right = (markup(arg, species) for arg in expr.args)
        return f"{left}<mo>{_RELATIONS[expr.op]}</mo>{right}"
    if expr.op not in CONDITIONS:
        return f"{markup(expr, species)}<mo>≠</mo>{_number(0)}"
    joint = _word(_("and") if expr.op == "and" else _("or"))
    both = joint.join(_condition(arg, species, expr.op) for arg in expr.args)
    return both if inside in {"", expr.op} else _fenced(both, ZERO)


def _word(text: str) -> str:
    return f"<mtext>\u00a0{escape(text)}\u00a0</mtext>"


def _ends_with_name(expr: Expr) -> bool:
    if expr.op == "neg" or (expr.op == "*" and binding(expr.args[-1]) >= POWER):
        return _ends_with_name(expr.args[-1])
    return bool(expr.name)


def _starts_with_bracket(expr: Expr) -> bool:
    """Whether a second factor is set with a bracket first."""
    if expr.op == "^":
        return binding(expr.args[0]) < ATOM
    return binding(expr) < POWER and expr.op != "/"


def _number(value: float) -> str:
    digits, _e, power = exact(value).replace("-", "−").partition("e")
    if not power:
        return f"<mn>{digits}</mn>"
    # 1e−05 would read as e minus 5.
    exponent = _number(int(power.replace("−", "-")))
    return f"<mrow><mn>{digits}</mn><mo>×</mo><msup><mn>10</mn>{exponent}</msup></mrow>"


def _is_scientific(expr: Expr) -> bool:
    return "e" in exact(expr.value)


def _starts_with_minus(expr: Expr) -> bool:
    return _starts_with_minus(expr.args[0]) if expr.op == "*" else binding(expr) == SIGNED


def _starts_with_digit(expr: Expr) -> bool:
    """Whether an expression is set with a digit first, as is ½, which after a 2 would read 2½."""
    if expr.op in {"^", "/"}:
        return _starts_with_digit(expr.args[0])
    return expr.op == "number" and expr.value >= 0


def _is_tall(expr: Expr) -> bool:
    return expr.op in {"/", "if", *CONDITIONS} or any(map(_is_tall, expr.args))


def fences(expr: Expr) -> tuple[str, str]:
    """An opening and a closing bracket as tall as an expression."""
    # Brackets stretch only where a maths font is installed, so tall ones are sized by a class.
    fence = '<mo stretchy="false" class="tall">' if _is_tall(expr) else '<mo stretchy="false">'
    return f"{fence}(</mo>", f"{fence})</mo>"


def _fenced(inner: str, expr: Expr) -> str:
    opening, closing = fences(expr)
    return f"<mrow>{opening}{inner}{closing}</mrow>"
