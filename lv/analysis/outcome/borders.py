"""Whether a start lies on the border between two outcomes, where rounding picks one of them."""

import math
from dataclasses import replace

from lv.analysis.outcome.classification import FINE_STEPS, attractor_of, classify
from lv.analysis.outcome.cycles import difference, measure
from lv.dynamics.problem import Problem, distance
from lv.jobs import Job
from lv.kernels.attractors import (
    PERIODIC,
    SLOWING,
    STEADY,
    STOPPED,
    UNBOUNDED,
    UNDECIDED,
    Classifier,
)

# Relative nudges, each with the steps of its pass: a hundred times that pass's tolerance.
_NUDGES = ((1e-4, 0), (1e-8, FINE_STEPS // 2))
_SAME = 0.05  # of a variable's peak, or of a period: ends that differ by more are different


def on_a_border(problem: Problem) -> Job[bool]:
    """Whether starts that are nudged to opposite sides, however little, end differently."""
    for nudge, steps in _NUDGES:
        ends = []
        for way in (nudge, -nudge):
            start = tuple(x * (1 + way * math.sin(3 * i + 1)) for i, x in enumerate(problem.start))
            ends.append((yield from classify(replace(problem, start=start), steps)))
        if not (yield from _differ(problem, *ends)):
            return False
    return True


def _differ(problem: Problem, a: Classifier, b: Classifier) -> Job[bool]:
    signed = problem.system.signed
    first, second = (attractor_of(c.kind, c.present, signed=signed) for c in (a, b))
    if {a.kind, b.kind} & {UNDECIDED, SLOWING} or {a.kind, b.kind} == {STOPPED, UNBOUNDED}:
        return False
    if first != second:
        return True
    if a.kind == b.kind == PERIODIC:
        one, other = (yield from measure(problem, a)), (yield from measure(problem, b))
        return bool(one and other and difference(one, other, signed=True) > 4 * _SAME)
    if a.kind == UNBOUNDED:
        return max(a.run.state, key=abs) * max(b.run.state, key=abs) < 0
    return a.kind == STEADY and distance(a.run.state, b.run.state, a.run.peak) > _SAME
