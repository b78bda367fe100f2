"""A Lotka-Volterra laboratory.

>>> import lv
>>> run = lv.run(lv.scenario("classic", values={"alpha": 1.2}), until=10)
>>> run["t"][-1]
10.0
"""

import importlib
from typing import TYPE_CHECKING

from lv import python_version  # noqa: F401 (an old Python is told so here)

if TYPE_CHECKING:
    from lv.analysis.report import Analysis
    from lv.api.experiments import ensemble, fit, plot, read_table, save_csv, space, sweep
    from lv.api.runs import analyse, catalogue, run, scenario, warnings
    from lv.errors import LvError
    from lv.solvers.trajectory import Trajectory
    from lv.state.scenario import Scenario

__all__ = [
    "Analysis",
    "LvError",
    "Scenario",
    "Trajectory",
    "analyse",
    "catalogue",
    "ensemble",
    "fit",
    "plot",
    "read_table",
    "run",
    "save_csv",
    "scenario",
    "space",
    "sweep",
    "warnings",
]
_HOMES = {
    "Analysis": "analysis.report",
    "LvError": "errors",
    "Scenario": "state.scenario",
    "Trajectory": "solvers.trajectory",
    **dict.fromkeys(("analyse", "catalogue", "run", "scenario", "warnings"), "api.runs"),
}


def __getattr__(name: str) -> object:
    """The public names are imported on first use, since the page's start needs none of them."""
    if name not in __all__:
        raise AttributeError(f"module 'lv' has no attribute {name!r}")
    return getattr(importlib.import_module(f"lv.{_HOMES.get(name, 'api.experiments')}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
