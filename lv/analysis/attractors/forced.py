"""Cycles that are locked to periodic forcing."""

import math
from collections.abc import Iterator

from lv.analysis.attractors import cycles
from lv.analysis.attractors.cycles import Cycle
from lv.equations.algebra import derivative
from lv.equations.tree import MATH_ERRORS, TIME, Expr, evaluate
from lv.jobs import Job
from lv.solvers.factory import make_solver
from lv.solvers.problem import Problem

_SAME_PERIOD = 1e-4  # the classifier's period is only as good as its times of turning
_STEPS = 200_000  # well beyond the classifier's own run


def _frequencies(problem: Problem, expr: Expr) -> Iterator[float]:
    """The angular frequency of each sine and cosine of time, or NaN for any other use of time."""
    if expr.name == TIME:
        yield math.nan
    elif expr.op in {"sin", "cos"} and TIME in expr.names:
        speed = derivative(expr.args[0], TIME)
        try:
            yield abs(evaluate(speed, problem.named_values))
        except (KeyError, *MATH_ERRORS):  # the speed itself varies
            yield math.nan
    elif TIME in expr.names:
        for arg in expr.args:
            yield from _frequencies(problem, arg)


def locked_cycle(problem: Problem, period: float, settled_at: float) -> Job[Cycle | None]:
    """The cycle of a run that repeats, if its period fits that of the forcing and it attracts."""
    frequencies = [w for rate in problem.system.rates for w in _frequencies(problem, rate) if w]
    # Half turns, since the square of a sine repeats twice as often as the sine.
    halves = [w * period / math.pi for w in frequencies]
    if not halves or not all(abs(x - round(x, 0)) < _SAME_PERIOD * x for x in halves):
        return None
    period = round(halves[0]) * math.pi / frequencies[0]
    in_phase = 2 * period * math.ceil(settled_at / (2 * period))
    row = yield from make_solver(problem).sampling([in_phase], _STEPS)
    cycle = (yield from cycles.measure(problem, tuple(row[1:]), period)) if row else None
    return cycle if cycle and (yield from cycles.attracts(problem, cycle)) else None
