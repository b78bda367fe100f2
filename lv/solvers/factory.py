"""The methods by name, and the one place where a run is started."""

from array import array
from typing import Any, cast

from lv.compiler.runtime import Kernel, create
from lv.dynamics.problem import Problem
from lv.dynamics.system import System
from lv.errors import LvError
from lv.i18n import N_, _
from lv.kernels.adaptive import TOLERANCE
from lv.kernels.adaptive_rows import AdaptiveRows, sample_adaptive
from lv.kernels.fixed_step import FixedStepRows, sample_fixed_step
from lv.kernels.language import zeros
from lv.solvers.chance import Chance
from lv.solvers.loading import load_adaptive, load_fixed_step, load_seed
from lv.solvers.solver import Solver

METHODS = {
    "euler": N_("Euler"),
    "rk2": N_("Midpoint (RK2)"),
    "rk4": N_("Runge-Kutta (RK4)"),
    "symplectic": N_("Symplectic"),
    "accurate": N_("Accurate"),
}
DEFAULT_METHOD = "accurate"
_NOISY_TOLERANCE = 1e-5  # far below the effect of any noise that can be seen


def suits(system: System, method: str) -> bool:
    """Whether a system can have a method. One that needs none may name any usual one."""
    return method in (system.methods or METHODS.keys() - {"symplectic"})


def check_method(system: System, method: str) -> None:
    """Refuse a method that is unknown, or does not suit the system."""
    if suits(system, method):
        return
    offered = (name for name in METHODS if suits(system, name))
    if method == "symplectic":
        problem = _(
            "The symplectic method needs two species, each with a per-capita rate that depends "
            "only on the other. Choose one of: {choices}."
        )
    else:
        problem = _("There is no method “{name}”. Choose one of: {choices}.")
    raise LvError(problem.format(name=method[:40], choices=", ".join(offered)))


def load_run(
    problem: Problem, method: str | Chance, dt: float, tolerance: float = TOLERANCE
) -> tuple[Kernel[Any], AdaptiveRows | FixedStepRows]:
    """The kernel for a named method or a kind of chance, and its record with rows dt apart."""
    size, integrated, dt = problem.system.size, problem.system.methods, problem.system.spacing(dt)
    if isinstance(method, str) and not integrated:
        method = "accurate"
    noise = method if isinstance(method, Chance) and method.kind == "noise" else None
    if method == "accurate" or (noise and integrated):
        adaptive = create(AdaptiveRows, size)
        load_adaptive(adaptive.run, problem, tolerance, dt)
        if noise and noise.sigma:
            adaptive.run.tolerance = _NOISY_TOLERANCE
            load_seed(adaptive.noise.random, noise.seed)
            adaptive.noise.sigma, adaptive.run.stops = noise.sigma, array("d", [0.0])
        adaptive.spacing = dt
        return sample_adaptive, adaptive
    if isinstance(method, str):
        check_method(problem.system, method)
    fixed = create(FixedStepRows, size)
    load_fixed_step(fixed.run, problem, method, dt)
    if fixed.run.interrupted:
        saved, run = fixed.saved, fixed.run
        sizes = len(run.values), len(run.lags), len(run.agenda)
        saved.values, saved.lags, saved.agenda = map(zeros, sizes)
        saved.interrupted = True
    fixed.spacing = dt
    return sample_fixed_step, fixed


def make_solver(
    problem: Problem,
    method: str | Chance = "accurate",
    dt: float = 1.0,
    *,
    tolerance: float = TOLERANCE,
    detail: int = 0,
    jumps: bool = False,
) -> Solver:
    """Start a run by a named method, or with a kind of chance in it.

    For `accurate`, dt only spaces the output, `tolerance` is the error allowed in a step, and
    `detail` adds a row whenever that many steps have gone by without one. With `jumps`, an
    event adds a row for just before it and one for just after. Generations have no method or dt.
    """
    kernel, record = load_run(problem, method, dt, tolerance)
    if method == "accurate" and problem.system.methods:
        cast("AdaptiveRows", record).detail = detail
    return Solver(kernel, record, problem.values, jumps=jumps)
