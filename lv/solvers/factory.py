"""The one place where a run is started."""

from array import array
from typing import Any, cast

from lv.compiler.runtime import Kernel, create
from lv.dynamics.problem import Problem
from lv.kernels.adaptive import TOLERANCE
from lv.kernels.adaptive_rows import AdaptiveRows, sample_adaptive
from lv.kernels.fixed_step import FixedStepRows, sample_fixed_step
from lv.kernels.language import zeros
from lv.solvers.chance import Chance
from lv.solvers.loading import load_adaptive, load_fixed_step, load_seed
from lv.solvers.methods import check_method
from lv.solvers.solver import Solver

_NOISY_TOLERANCE = 1e-5  # far below the effect of any noise that can be seen
_STEPS_BETWEEN_LOOKS, _LOOKS = 50, 200  # for stiffness: a few milliseconds in all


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


def stiffest_rate(problem: Problem, until: float) -> float:
    """The fastest rate seen while `accurate` needs its implicit method; 0 if it never does."""
    record = create(AdaptiveRows, problem.system.size)
    run, fastest = record.run, 0.0
    load_adaptive(run, problem)
    solver = Solver(sample_adaptive, record, problem.values)
    for _look in range(_LOOKS):
        arrived = solver.sample([until], _STEPS_BETWEEN_LOOKS)
        if run.stiff and run.length:
            fastest = max(fastest, run.stiffness / run.length)
        if arrived or solver.events.stop:
            break
    return fastest
