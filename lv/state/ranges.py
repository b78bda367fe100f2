"""The range over which a sweep varies one number of a scenario."""

from dataclasses import dataclass

from lv.state.scenario import Scenario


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
