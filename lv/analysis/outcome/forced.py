"""Cycles that are locked to periodic forcing, found by looking at the run once a period."""

from collections.abc import Sequence
from dataclasses import replace

from lv.analysis.angles import common_period, frequencies
from lv.analysis.outcome import cycles
from lv.analysis.outcome.cycles import Cycle
from lv.dynamics.problem import Problem, distance
from lv.equations.tree import TIME
from lv.jobs import Job
from lv.solvers.factory import make_solver
from lv.solvers.trajectory import as_rows

_LONGEST = 32  # half periods of the forcing in one period of the run
_LOOKS = 7  # in each half period, to see how far the variables swing
_REPEATS = 1e-4  # of each variable's swing
_STEPS = 600_000  # well beyond the classifier's own run


def locked_cycle(problem: Problem, settled_at: float, dying: Sequence[int]) -> Job[Cycle | None]:
    """The cycle of a run that, from this time on, repeats after some periods of the forcing.

    The species that are `dying` by then are taken out, and the others get as long again to settle.
    """
    period = common_period(frequencies(problem, TIME))
    if not period:
        return None
    half = period / 2  # the square of a sine repeats twice as often as the sine
    began = 2 * period * (settled_at // (2 * period) + 1)
    if dying:
        row = yield from make_solver(problem).sampling([began], _STEPS)
        left = tuple(x * (i not in dying) for i, x in enumerate(row[1:]))
        problem = replace(problem, start=left or problem.start)
    times = [began + k * half / _LOOKS for k in range(2 * _LONGEST * _LOOKS)]
    rows = yield from make_solver(problem).sampling(times, _STEPS)
    states = [tuple(row[1:]) for row in as_rows(rows, problem.system.size)]
    if len(states) < len(times):
        return None
    swings = [max(x) - min(x) + 1e-5 * max(map(abs, x)) for x in zip(*states, strict=True)]
    for halves in range(1, _LONGEST + 1):
        pairs = zip(states[: halves * _LOOKS], states[halves * _LOOKS :], strict=False)
        if all(distance(a, b, swings) < _REPEATS for a, b in pairs):
            return (yield from cycles.measure(problem, states[0], halves * half))
    return None
