"""How time enters a problem: what happens once, and what comes round again."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from lv.analysis.angles import common_period, frequency_of
from lv.dynamics.continuous import Continuous
from lv.dynamics.jumps import margin
from lv.dynamics.problem import Problem
from lv.equations.algebra import derivative
from lv.equations.tree import COMPARISONS, MATH_ERRORS, TIME, Expr, evaluate
from lv.jobs import Job
from lv.solvers.factory import make_solver
from lv.solvers.interruptions import lags_of, triggers_of, value_of

_STEPS = 1_000_000  # to get to the last event: about a second in a browser


class Timing(NamedTuple):
    """After `first_beat`, nothing happens that does not happen again."""

    first_beat: float
    rhythm: float  # the period that all forcing and timed events share, or 0
    ready: float  # when the run has also forgotten what came before
    frequencies: list[float]  # angular; NaN for a use of time that does not repeat


def _uses_of_time(expr: Expr, values: dict[str, float]) -> Iterator[tuple[float, float]]:
    """For each use: its angular frequency, or else the time of its only switch."""
    if TIME not in expr.names:
        return
    with suppress(KeyError, *MATH_ERRORS):  # unless it has a fixed slope, look inside
        if expr.op in {*COMPARISONS, "step"}:
            slope = evaluate(derivative(margin(expr), TIME), values)
            yield 0.0, -evaluate(margin(expr), values | {TIME: 0.0}) / slope
            return
        if (frequency := frequency_of(expr, TIME, values)) is not None:
            yield frequency, 0.0
            return
    if expr.name:
        yield math.nan, 0.0
    for arg in expr.args:
        yield from _uses_of_time(arg, values)


def last_one_off(problem: Problem) -> float:
    """The time by which the events that do not recur are over."""
    ends = (event.last or event.trigger for event in problem.events if not event.recurs)
    return max((value_of(problem, end) for end in ends), default=0.0)


def timing(problem: Problem) -> Timing:
    """The rhythm of a problem, and when that begins."""
    system, values = problem.system, problem.lasting.named_values
    recurring = [event for event in problem.events if event.recurs]
    exprs = (*system.equations, *(expr for event in recurring for expr in event.exprs))
    uses = [use for expr in exprs for use in _uses_of_time(expr, values)]
    for event in (event for event in recurring if event.kind == "every"):
        first, interval, _last = (value_of(problem, expr) for expr in triggers_of(event))
        uses.append((math.tau / interval if interval > 0 else math.nan, first))
    frequencies = [frequency for frequency, _time in uses if frequency]
    first = max([0.0, last_one_off(problem), *(time for _frequency, time in uses)])
    step = system.spacing(0.0)  # a rhythm must be a whole number of generations
    rhythm = frequencies and common_period(frequencies + ([math.tau / step] if step else []))
    first = system.on_grid(first, math.ceil) if math.isfinite(first) else 0.0
    ready = first + max(lags_of(problem), default=0.0)
    return Timing(first, system.on_grid(rhythm or 0.0), ready, frequencies)


def after_events(problem: Problem) -> Job[Problem | None]:
    """The differential equations that are left once the events are over, timed from then.

    None if there is no such problem, or the run does not get that far.
    """
    if not isinstance(problem.system, Continuous) or any(e.recurs for e in problem.events):
        return None
    solver, over = make_solver(problem), last_one_off(problem)
    if over and not (yield from solver.sampling([over], _STEPS)):
        return None
    return replace(problem.later(over), values=solver.values, start=solver.state)
