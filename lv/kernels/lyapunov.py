"""The largest Lyapunov exponent, by the method of Benettin, Galgani and Strelcyn (1976).

A twin run starts next to the first, and is pulled back whenever their gap has changed much. It
takes the very same steps, so that the errors of the method cancel.
"""

from math import inf

from lv.kernels.adaptive import follow, resume, step
from lv.kernels.attractors import Classifier
from lv.kernels.coordinates import Adaptive
from lv.kernels.crossings import advance
from lv.kernels.delays import HEAD
from lv.kernels.dense import LOGARITHM, TERMS, blur
from lv.kernels.elementary import ln
from lv.kernels.language import sqrt
from lv.kernels.run import copy

_GAP = 1e-8  # the square root of rounding: as far above that as it is below the bends
_CHANGE = 10.0  # the factor by which the gap may grow or shrink between pulls


def _size(run: Adaptive, i: int) -> float:
    if run.kinds[i] >= LOGARITHM:
        return 1.0
    return run.peak[i] if run.signed or not run.state[i] else run.state[i]


def _growth(run: Adaptive, twin: Adaptive) -> float:
    squares = 0.0
    for i in range(run.size):
        share = (twin.position[i] - run.position[i]) / _size(run, i) / _GAP
        squares += share * share * (twin.kinds[i] == run.kinds[i])
    return sqrt(squares)


def _pull_back(run: Adaptive, twin: Adaptive, growth: float) -> None:
    """Divide the gap by a number, now and throughout the past that delays look back on."""
    for i in range(run.size):
        twin.target[i] = (twin.position[i] - run.position[i]) * (twin.kinds[i] == run.kinds[i])
    follow(run, twin)
    for i in range(run.size):
        twin.position[i] += twin.target[i] / growth
    for k in range(min(run.written, run.capacity) * (HEAD + TERMS * run.size)):
        twin.pieces[k] = run.pieces[k] + (twin.pieces[k] - run.pieces[k]) / growth
    resume(twin)


def _pair(run: Adaptive, twin: Adaptive) -> None:
    follow(run, twin)
    copy(run.start, twin.start)
    copy(run.lags, twin.lags)
    copy(run.pieces, twin.pieces)
    twin.stored, twin.written, twin.jump = run.stored, run.written, run.jump
    for i in range(run.size):
        twin.position[i] += _GAP * _size(run, i) / (i + 1) * (run.state[i] != 0)
    resume(twin)


def stretch_twins(c: Classifier, budget: int) -> bool:
    """Add the logarithm of so many steps' growth to `stretch`. True if the two cannot go on."""
    run, twin = c.run, c.shot.lap.run
    if not c.paired:
        c.paired = True
        _pair(run, twin)
    c.stretch -= ln(max(_growth(run, twin), _GAP))
    for _step in range(budget):
        stiff = run.stiff
        for _part in range(4 if advance(c) else 0):  # an event may cut the twin's step short
            if twin.time < run.time - blur(run.time):
                twin.stiff, twin.tolerance, twin.stops[0], twin.passed = stiff, 1.0, run.time, 0
                twin.h, twin.stall = 2 * (run.time - twin.time), 0
                step(twin)
        if run.status or twin.status or twin.stored != run.stored:
            return True
        growth = max(_growth(run, twin), _GAP)
        # With delays, the gap in the past may be far larger than the present one.
        shrunk = growth * _CHANGE < 1 and not len(run.lags)
        together = twin.logged == run.logged and abs(twin.time - run.time) <= blur(run.time)
        if together and (shrunk or _CHANGE < growth < inf):
            c.stretch += ln(growth)
            _pull_back(run, twin, growth)
    c.stretch += ln(max(_growth(run, twin), _GAP))
    return False
