"""The ranges over which a slider or a sweep varies one number of a scenario."""

import math
from dataclasses import dataclass

from lv.equations.numbers import round_up
from lv.models.model import Quantity
from lv.state.scenario import Scenario

Range = tuple[float, float, float]  # a slider's low, high and step
_LEAST_STEPS = 10  # from zero to a typed value, so that one step changes it by a tenth at most


@dataclass(frozen=True)
class ParameterRange:
    """Evenly spaced values of a parameter, or of a species' start."""

    name: str
    low: float
    high: float
    count: int

    @property
    def values(self) -> list[float]:
        """The `count` values from `low` to `high`, both included."""
        last = self.count - 1
        return [self.low + (self.high - self.low) * k / last for k in range(last)] + [self.high]

    def applied(self, scenario: Scenario, value: float) -> Scenario:
        """A copy of a scenario with this parameter, or this start, set to a value."""
        change = scenario.with_start if self.name in scenario.start else scenario.with_value
        return change(self.name, value)


def slider_range(quantity: Quantity, value: float) -> Range:
    """The model's range for a quantity, or a round one about its value."""
    if quantity.slider:
        return quantity.slider
    low, high, step = _round_range(value)
    return step if quantity.sign == "positive" else low, high, step


def _round_range(value: float) -> Range:
    high = round_up(2 * abs(value)) if value else 1.0
    return -high if value < 0 else 0.0, high, 10.0 ** math.floor(math.log10(high) - 2)


def range_holding(usual: Range, value: float) -> Range:
    """A slider's usual range; or a round one, for a value beyond it or too fine for its steps."""
    low, high, step = usual
    between = abs(value / step - round(value / step)) > 1e-9
    if low <= value <= high and not (between and abs(value) < _LEAST_STEPS * step):
        return usual
    if not value:
        return min(low, 0.0), max(high, 0.0), step
    least, most, finer = _round_range(value)
    return finer if low > 0 and value > 0 else least, most, finer
