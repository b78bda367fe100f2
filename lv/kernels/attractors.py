"""Attractor classification: follows a run until it shows what it will do in the long term.

A first pass is made at a coarse tolerance. If its own error could be what it sees, a second starts
again at the tolerance of `accurate`. Nothing depends on the clock or on how the budget is sliced.
"""

from math import inf

from lv.kernels.adaptive import FOREVER, TOLERANCE, begin, follow, resume, step
from lv.kernels.coordinates import linearise
from lv.kernels.dense import ABSENT, LOGARITHM
from lv.kernels.elementary import exp
from lv.kernels.language import Vector, sqrt
from lv.kernels.newton import find_equilibrium, stability
from lv.kernels.recurrence import (
    WINDOWS,
    Recurrence,
    add_divergence,
    clears_saddles,
    find_return,
    is_rare,
    open_window,
    opposite_gap,
    wanderers,
    widen,
)
from lv.kernels.return_map import CENTRE, CLOSED, CYCLE, SEARCHING, ReturnMap, find_centre, search
from lv.kernels.run import OVERFLOW, copy
from lv.kernels.turning_points import KEPT, begin_turns, coordinate, note_turn

# IRREGULAR is chaos or a torus. SLOWING is ever longer turns, as toward a heteroclinic cycle.
GOING, UNDECIDED, STEADY, PERIODIC, IRREGULAR, SLOWING, UNBOUNDED, STOPPED = range(8)
COARSE = 1e-6  # a sixth of the steps of `accurate`, and still a thousandth of a visible error
WINDOW = 512  # steps: several loops of the slowest attractor in the catalogue
_CREEP = (3e-3, 1e-5)  # for each pass: well above its error, and the square root of rounding
_CLOCK = 1e-10  # of the time: a shorter period is lost in the time's own rounding
_FADED = 1e-20  # of its peak: below any equilibrium that a start within the limits can reach
_VANISHED = 1e-100  # of its peak: a third of the way to the smallest float, so no step leaps past
# On a threshold, as when R0 = 1, a population falls as 1/t until rounding halts it near t = 1e16.
_AGED = 1e8  # a time, and a factor below its peak, from which such a fall is taken to go on


class Classifier(Recurrence):
    """A run that is being classified, and the verdict."""

    forced: bool  # whether time is in the equations
    fine: bool  # whether this is the second pass
    limit: int  # on the steps of a pass
    allowed: int  # for this pass
    steps: int
    kind: int
    isolated: bool  # for STEADY: whether the point is known to attract from all sides
    attracting: bool  # for PERIODIC: whether laps were seen to lead to the cycle
    laps: ReturnMap  # its run also serves Newton's method
    lapping: bool
    next_laps: int  # the step from which each test is next due
    next_newton: int
    next_window: int
    marked_time: float  # a moment to compare with, once the run is ten times as old
    marked: Vector
    moves: Vector  # how far each coordinate had moved by then, since the mark before
    creeping: bool
    marked_count: int  # of turns
    quiet: int  # how many such comparisons in a row have found it at rest


def begin_pass(c: Classifier, fine: bool) -> None:
    """Start from the run's start and its parameter values."""
    c.run.tolerance = TOLERANCE if fine else COARSE
    begin(c.run)
    begin_turns(c)
    c.fine, c.kind, c.isolated, c.attracting, c.lapping = fine, GOING, False, False, False
    c.steps = c.next_laps = c.next_newton = c.quiet = 0
    c.marked_time = c.divergence = c.trace = c.bare_trace = c.smear = 0.0
    c.doubted = c.astray = False
    c.next_window, c.allowed = WINDOW, c.limit
    open_window(c)
    for i in range(c.size):
        c.present[i] = 1
    follow(c.run, c.laps.run)
    if not c.forced and find_equilibrium(c.laps.run, 0.0, 0.0):  # it starts at one, stable or not
        c.kind, c.isolated = _rest_at(c, c.run.position), stability(c.laps.run) < 0


def classify(c: Classifier, budget: int) -> bool:
    """Go on until there is a verdict, in `kind`. The run is then left on the attractor."""
    if not c.run.h:
        begin_pass(c, c.fine)
    for _step in range(budget):
        if c.kind != GOING:
            break
        c.steps += not c.lapping  # the search by laps has limits of its own
        c.kind = _after_lap_step(c) if c.lapping else _after_step(c)
        # An attracting cycle draws the run back, whatever errors have done on the way round.
        if c.kind != GOING and c.astray and not (c.kind == PERIODIC and c.attracting):
            c.kind = UNDECIDED
        if c.kind == UNDECIDED and not c.fine:
            patient = c.astray  # it had an end in sight, which the shorter steps must reach too
            begin_pass(c, True)
            c.allowed *= 6 if patient else 1
        if c.kind == GOING and c.steps >= c.next_window:
            c.kind = _by_ranges(c)
    return c.kind != GOING


def _after_step(c: Classifier) -> int:
    run = c.run
    if not step(run):
        return GOING if not run.status else UNBOUNDED if run.status == OVERFLOW else STOPPED
    if c.size == 2 and not c.forced:
        add_divergence(c)
    for i in range(c.size):
        widen(c, i, run.position[i])
        if note_turn(c, i):
            widen(c, i, c.last[i])
            kind = _after_turn(c)
            if kind != GOING or c.lapping:
                return kind
    if not c.forced and _all_gone(c):
        return _rest_at(c, run.position)
    if c.steps >= c.next_newton and not c.forced:
        c.next_newton = c.steps + 6 + c.steps // 16  # it costs about a step
        if _arriving(c):
            return STEADY
    if run.time >= 10 * c.marked_time and _at_rest(c):
        # A coarse run may have been damped onto an unstable point, or may slip past a flat one.
        follow(run, c.laps.run)
        linearise(c.laps.run)
        growth = 0 if c.forced else stability(c.laps.run)
        if (growth > 0 or c.creeping) and not c.fine:
            return UNDECIDED
        c.isolated = growth < 0 and not c.creeping
        return _rest_at(c, run.position)
    return UNDECIDED if run.time >= FOREVER else GOING


def _all_gone(c: Classifier) -> bool:
    """Whether every population is still falling, so far down that a ratio would soon be 0/0."""
    run = c.run
    for i in range(c.size):
        falling = run.kinds[i] == LOGARITHM and run.velocity[i] < 0
        if run.kinds[i] != ABSENT and not (falling and run.state[i] < _VANISHED * run.peak[i]):
            return False
    for i in range(c.size):
        c.present[i] = 0
    return True


def _arriving(c: Classifier) -> bool:
    """Whether the run is so near an attracting equilibrium that the equations are linear there."""
    run, probe, near = c.run, c.laps.run, sqrt(c.run.tolerance)
    follow(run, probe)
    for i in range(c.size):
        if run.kinds[i] == LOGARITHM and run.velocity[i] < 0 and run.state[i] < near * run.peak[i]:
            probe.kinds[i] = ABSENT
    if not find_equilibrium(probe, near, 0.1):
        return False
    probe.rates(run.time, probe.trial, run.values, probe.target)
    for i in range(c.size):
        # A population that was taken to be dying must go on doing so at about the same rate.
        if probe.kinds[i] != run.kinds[i] and not 0.5 < probe.target[i] / run.velocity[i] < 2:
            return False
    if stability(probe) >= 0:
        return False
    for i in range(c.size):
        c.present[i] = probe.kinds[i] != ABSENT
    c.isolated = True
    return _rest_at(c, probe.position) == STEADY


def _at_rest(c: Classifier) -> bool:
    """Whether nothing but a fading variable has moved while the run grew a hundred times as old.

    Toward a point with a zero eigenvalue a run only creeps, so small moves count if they shrink.
    """
    run, still, c.creeping = c.run, c.marked_time > 0 and c.count == c.marked_count, False
    for i in range(c.size):
        now, move = run.position[i], abs(run.position[i] - c.marked[i])
        if run.kinds[i] >= LOGARITHM:
            slow = run.time > _AGED and abs(move - c.moves[i]) < move / 2
            faded, size = is_rare(run, i, now, 1 / _AGED if slow else _FADED), 1.0
            c.present[i] = not (faded and now < c.marked[i] - 0.5)
            # A logarithm can be so far down that its growth is lost in its rounding.
            still = still and not (faded and run.velocity[i] > 0)
        else:
            # One that is still falling by more than is left is taken for zero sooner.
            size = abs(now)
            c.present[i] = size > (1e-7 if move > size else 1e-12) * run.peak[i]
        if c.present[i] and move >= 1e-9 * size:
            c.creeping = True
            still = still and move < min(c.moves[i] / 2, _CREEP[c.fine] * size)
        c.moves[i] = move
    c.marked_time, c.marked_count, c.quiet = run.time, c.count, c.quiet + 1 if still else 0
    copy(run.position, c.marked)
    # Forcing may yet come, so it is waited out. That takes few steps while nothing happens.
    return c.quiet >= 2 and (run.time > 1e100 or not c.forced)


def _rest_at(c: Classifier, position: Vector) -> int:
    """Put the run at rest at a position, without the variables that are dying out."""
    run = c.run
    for i in range(c.size):
        logarithm = run.kinds[i] >= LOGARITHM
        gone = not c.present[i] or (not logarithm and abs(position[i]) < 1e-12 * run.peak[i])
        run.position[i] = 0.0 if gone else position[i]
        run.kinds[i] = ABSENT if gone and logarithm else run.kinds[i]
    resume(run)
    for i in range(c.size):
        c.present[i] = run.state[i] != 0
    return STEADY


def _after_turn(c: Classifier) -> int:
    planar = c.size == 2 and not c.forced
    gap = find_return(c, 12 if planar else 256 if c.fine else 48)  # loops of 4 to 8 turns
    earlier, near = c.earlier_gap, 1000 * c.run.tolerance
    if c.lengthened[(c.count - 1) % KEPT] >= 2:
        return SLOWING
    if gap < near and c.period < _CLOCK * c.run.time:
        return UNDECIDED
    if not planar:
        # A slow spiral nearly repeats too, but its gap does not shrink.
        closing = c.fine or gap < near / 30 or gap < earlier / 2
        # Where swings fade as their middle drifts, the peaks alone can stay level for a while.
        repeats = gap < near and earlier < near and closing and opposite_gap(c) < near
        return PERIODIC if repeats else GOING
    # In the plane, a lap multiplies any gap by e to the integral of the divergence (Liouville).
    multiplier = exp(c.lap_divergence)
    c.attracting = multiplier < 0.7
    if gap < near and (c.fine or multiplier == 1):  # with no divergence at all, orbits close
        # One lap that throws its neighbours off may only seem closed, beside its own vast swing.
        return PERIODIC if multiplier * c.run.tolerance < 1 or earlier < near else GOING
    closing = not c.fine and c.attracting and gap < 10 * near and gap * multiplier < near
    if closing and clears_saddles(c, gap / (1 - multiplier)):
        return PERIODIC
    slow = gap < near or (gap < inf and gap > 0.3 * earlier)
    if slow and c.steps >= c.next_laps:
        c.next_laps = 4 * c.steps
        follow(c.run, c.laps.run)
        for i in range(2):  # where one variable turns, the other is on its nullcline
            for turn in range(max(c.count - 4, 0), c.count):
                if c.kinds[turn % KEPT] == 2 * (1 - i):
                    c.laps.run.position[i] = coordinate(c, turn, i)
        c.lapping = find_centre(c.laps)
        follow(c.run, c.laps.run)
        resume(c.laps.run)
        if gap < near and not c.lapping:
            return UNDECIDED
    return GOING


def _after_lap_step(c: Classifier) -> int:
    found = search(c.laps)
    c.lapping = found == SEARCHING
    c.present[0] = c.present[1] = 1
    if found == CENTRE:
        c.isolated = c.laps.expected < 0
        return _rest_at(c, c.laps.centre)
    # A lap unlike the run's own may only seem closed, as it grazes a loop through saddles.
    alike = abs(c.laps.period - c.period) < c.period / 10
    if found == CYCLE or (found == CLOSED and c.fine and alike):
        c.period, c.attracting = c.laps.period, found == CYCLE
        follow(c.laps.run, c.run)
        resume(c.run)
        return PERIODIC
    return UNDECIDED if found == CLOSED and not c.fine else GOING


def _by_ranges(c: Classifier) -> int:
    """A verdict without a period. Only three variables, or forcing, can wander for ever."""
    moving = wanderers(c) if c.steps > (WINDOWS + 1) * WINDOW and not c.fine else -1
    if moving == 0 and c.forced and c.run.stall < WINDOW:
        return _rest_at(c, c.run.position)
    if moving >= (1 if c.forced else 3) and c.count > 4 * WINDOWS:
        return IRREGULAR
    c.next_window += WINDOW
    open_window(c)
    return GOING if c.steps < c.allowed else UNDECIDED
