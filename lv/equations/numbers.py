"""Numbers and choices as people type and read them."""

import math
import re
from collections.abc import Collection

from lv.errors import LvError
from lv.i18n import _

MAX_MAGNITUDE = 1e15  # of a parameter or a start; floats hold every whole number up to here
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_E_NOTATION = re.compile(r"(?<![\w.“])(\d(?:\.\d+)?)e([-−]?\d+)(?=i?\b)")  # i: imaginary
_RAISED = str.maketrans("-−0123456789", "⁻⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MAX_LENGTH = 64  # characters: well over the 24 that any float needs


def read_number(given: str | float, name: str) -> float:
    """A finite number from text with a decimal point or comma. `name` is for the message."""
    text = str(given).strip().replace("−", "-")
    if len(text) > _MAX_LENGTH or not _NUMBER.fullmatch(text):
        problem = _("{name} must be a number, such as 0.5 or 0,5; “{text}” is not one.")
        raise LvError(problem.format(name=name, text=text[:40]))
    value = float(text.replace(",", "."))
    if abs(value) > MAX_MAGNITUDE:
        raise LvError(_("{name} is too large. Keep its size to 10¹⁵ or less.", name=name))
    return value + 0.0


def read_in_range(given: str | float, name: str, low: float, high: float) -> float:
    """`read_number`, refusing values outside `low` to `high`, both included."""
    value = read_number(given, name)
    if not low <= value <= high:
        problem = _("{name} must be between {low} and {high}.")
        raise LvError(problem.format(name=name, low=short(low, 7), high=short(high, 7)))
    return value


def read_whole(given: str | float, name: str, low: int, high: int) -> int:
    """`read_in_range`, refusing fractions."""
    value = read_in_range(given, name, low, high)
    if not value.is_integer():
        raise LvError(_("{name} must be a whole number.", name=name))
    return int(value)


def read_choice(given: str, name: str, choices: Collection[str]) -> str:
    """The given word, if it is one of the choices. `name` is for the message."""
    if given not in choices:
        problem = _("{name} must be one of: {choices}.", name=name, choices=", ".join(choices))
        raise LvError(problem)
    return given


def short(value: float, digits: int = 4) -> str:
    """A number to a few significant digits, with a true minus sign."""
    if 10**digits <= abs(value) < 1e7:
        return f"{value:.0f}".replace("-", "−")
    mantissa, _e, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return (f"{mantissa}e{int(exponent)}" if exponent else mantissa).replace("-", "−")


def with_powers(text: str) -> str:
    """A text with numbers such as 4.4e-24 written as a textbook would: 4.4 × 10⁻²⁴."""

    def power(found: re.Match[str]) -> str:
        factor = "" if found[1] == "1" else f"{found[1]}\u00a0×\u00a0"
        return f"{factor}10{found[2].translate(_RAISED)}"

    return _E_NOTATION.sub(power, text) if "e" in text else text


def short_complex(value: complex) -> str:
    """A real number, or a conjugate pair such as −0.07 ± 0.676i."""
    real = short(value.real) if value.real or not value.imag else ""
    return f"{real} ± {short(abs(value.imag))}i".strip() if value.imag else real


def round_up(value: float) -> float:
    """The least of 1, 2 and 5 times a power of ten that is not below the value."""
    power = 10.0 ** math.floor(math.log10(value))
    mantissa = value / power * (1 - 1e-12)
    return power * (1 if mantissa <= 1 else 2 if mantissa <= 2 else 5 if mantissa <= 5 else 10)
