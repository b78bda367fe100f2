"""Compare the numerical methods on one scenario: their runs, errors and orders."""

import math
from dataclasses import dataclass, field

from lv.dynamics.problem import Problem, distance
from lv.dynamics.system import State
from lv.jobs import Job
from lv.solvers.factory import make_solver
from lv.solvers.methods import methods_for
from lv.solvers.solver import DRAWN_DETAIL
from lv.solvers.trajectory import as_rows, steps_to_reach
from lv.state.scenario import Scenario

_MAX_STEPS = 20_000  # of each method: many more points than its chart has pixels
# The error is taken after this many steps of dt, and with dt times each factor.
_ERROR_STEPS = 96  # which the largest factor divides
_FACTORS = (0.0625, 0.125, 0.25, 0.5, 1, 2, 4)
_REFERENCE_TOLERANCE = 1e-13  # about the finest that rounding allows
# Smaller errors are rounding, or the reference's own.
_FLOOR = 1e-11


@dataclass
class Comparison:
    """Each method's run, and its relative error at `error_time` for several steps."""

    error_time: float
    runs: dict[str, list[State]] = field(default_factory=dict)
    errors: dict[str, dict[float, float]] = field(default_factory=dict)

    def order(self, method: str) -> float | None:
        """The slope of the error against the step, at the two smallest steps that measure it."""
        measured = sorted(item for item in self.errors.get(method, {}).items() if item[1] < 0.3)
        if len(measured) < 2:
            return None
        (small, least), (larger, more) = measured[:2]
        return math.log(more / least) / math.log(larger / small)


def _run(problem: Problem, method: str, dt: float, steps: int) -> Job[list[State]]:
    solver = make_solver(problem, method, dt, detail=DRAWN_DETAIL)
    rows = yield from solver.sampling([dt * (k + 1) for k in range(steps)], 4 * _MAX_STEPS)
    return as_rows([0.0, *problem.start, *rows], problem.system.size)


def compare_methods(scenario: Scenario) -> Job[Comparison]:
    """Run each method to the preview's horizon, then measure its error at several steps."""
    problem, dt = scenario.problem, scenario.dt
    steps = min(steps_to_reach(scenario.view.horizon, dt), _MAX_STEPS)
    error_steps = min(_ERROR_STEPS, max(4, steps // 4 * 4))
    result = Comparison(error_steps * dt)
    for method in methods_for(problem.system):
        result.runs[method] = yield from _run(problem, method, dt, steps)
    reference = make_solver(problem, tolerance=_REFERENCE_TOLERANCE)
    exact = yield from reference.sampling([result.error_time], _MAX_STEPS)
    early = [row for row in result.runs["accurate"] if row[0] <= result.error_time]
    scales = [max(map(abs, column)) for column in list(zip(*early, strict=True))[1:]]
    for method in [m for m in result.runs if m != "accurate"] if exact else []:
        errors = result.errors[method] = {}
        for factor in _FACTORS:
            count = round(error_steps / factor)
            rows = yield from _run(problem, method, dt * factor, count)
            if len(rows) > count and (error := distance(rows[-1][1:], exact[1:], scales)) > _FLOOR:
                errors[dt * factor] = error
    return result
