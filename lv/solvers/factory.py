"""The methods by name, behind one interface."""

from typing import Protocol

from lv.equations.system import State, System
from lv.errors import LvError
from lv.i18n import N_, _
from lv.solvers.adaptive import AdaptiveStepper
from lv.solvers.events import Events
from lv.solvers.fixed import FixedStepper
from lv.solvers.problem import Problem

METHODS = {
    "euler": N_("Euler"),
    "rk2": N_("Midpoint (RK2)"),
    "rk4": N_("Runge-Kutta (RK4)"),
    "symplectic": N_("Symplectic"),
    "accurate": N_("Accurate"),
}
DEFAULT_METHOD = "rk4"


class Stepper(Protocol):
    """A run in progress."""

    steps: int
    state: State
    events: Events

    def advance(self, count: int, rows: list[float], work: int) -> None:
        """Go up to `count` steps on, adding t and the state to `rows`; `work` bounds the effort."""


def methods_for(system: System) -> list[str]:
    """The methods that suit a system."""
    return [method for method in METHODS if method != "symplectic" or system.separable]


def check_method(system: System, method: str) -> None:
    """Refuse a method that is unknown, or does not suit the system."""
    offered = methods_for(system)
    if method in offered:
        return
    if method == "symplectic":
        problem = _(
            "The symplectic method needs two species, each with a per-capita rate that depends "
            "only on the other. Choose one of: {choices}."
        )
    else:
        problem = _("There is no method “{name}”. Choose one of: {choices}.")
    raise LvError(problem.format(name=method[:40], choices=", ".join(offered)))


def make_stepper(problem: Problem, method: str, dt: float) -> Stepper:
    """Start a run."""
    check_method(problem.system, method)
    return (
        AdaptiveStepper(problem, dt) if method == "accurate" else FixedStepper(problem, method, dt)
    )
