"""An initial value problem: equations, their parameters' values, and a start."""

from dataclasses import dataclass

from lv.equations.system import State, System


@dataclass(frozen=True)
class Problem:
    """What to integrate. A population that falls below `threshold` is set to zero."""

    system: System
    values: State
    start: State
    threshold: float = 0.0

    @property
    def named_values(self) -> dict[str, float]:
        """The parameter values by name."""
        return dict(zip(self.system.parameters, self.values, strict=True))
