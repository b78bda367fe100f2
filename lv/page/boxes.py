"""What every control that is tied to a setting should show."""

from collections.abc import Sequence
from importlib import import_module

from lv.equations.printing import exact
from lv.page.state import State
from lv.state.interventions import FROM_NOW
from lv.state.links import changeable

_FORMS = {"numbers": "numbers", "data": "fits"}  # by panel: modules that work out its boxes


def texts(state: State, values: Sequence[float]) -> dict[str, str]:
    """The text for each setting, while the run's parameters have these values."""
    present = zip(state.scenario.system.parameters, values, strict=True)
    found = changeable(state.scenario) | {FROM_NOW + name: exact(x) for name, x in present}
    form = (
        import_module(f"lv.page.{_FORMS[state.tool]}").form(state) if state.tool in _FORMS else {}
    )
    return {**found, "collect.names": "1", **state.forms, **form}
