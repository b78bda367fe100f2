"""What a run will do in the long term. It follows the equations, whatever the chosen method.

The run is classified just as a map's cell is, and then again at the tolerance of `accurate`. Only
what the two do not dispute is reported, so the analysis of a cell never contradicts its colour.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lv.analysis.angles import angles
from lv.analysis.conserved import find_conserved
from lv.analysis.equilibria.search import Equilibria
from lv.analysis.equilibria.totals import lifted
from lv.analysis.outcome import cycles
from lv.analysis.outcome.borders import on_a_border
from lv.analysis.outcome.classification import attractor_of, classify
from lv.analysis.outcome.cycles import Cycle
from lv.analysis.outcome.drift import Drift, find_drift
from lv.analysis.outcome.forced import locked_cycle
from lv.analysis.outcome.loops import Loop, find_loop, halts
from lv.analysis.outcome.lyapunov import Exponent, largest_exponent
from lv.analysis.outcome.marginal import marginal_point_at
from lv.analysis.outcome.sliding import rest_on_a_jump
from lv.dynamics.jumps import jumps_in
from lv.dynamics.problem import Problem, distance
from lv.dynamics.stability import Equilibrium
from lv.dynamics.system import State
from lv.equations.tree import TIME, is_entire
from lv.i18n import N_
from lv.jobs import Job
from lv.kernels.attractors import (
    IRREGULAR,
    PERIODIC,
    SLOWING,
    STEADY,
    STOPPED,
    UNBOUNDED,
    UNDECIDED,
    Classifier,
)
from lv.kernels.coordinates import Adaptive
from lv.kernels.run import OVERFLOW, SIZE_LIMIT
from lv.solvers.events import Stop

_FINE_STEPS = 60_000  # further than a first pass goes, though these steps are a sixth as long
_PATIENCE = 10  # times as many where the first pass saw a cycle, which may attract only weakly
_SAME_POINT, _SAME_REST = 1e-5, 1e-3  # of each variable's peak, for a fine run and for a coarse one
_SAME_PERIOD = 0.1  # a cycle that is made by rounding error changes its period with the tolerance
_VAST = 1e12  # times the start: runs that have grown so far are taken to have no limit
_LOOP_TURNS = 3  # most of a lap in the plane
KINDS = (
    *(N_("equilibrium"), N_("neutral cycle"), N_("limit cycle"), N_("forced cycle")),
    *(N_("heteroclinic cycle"), N_("rotation"), N_("chaos"), N_("unbounded"), N_("undecided")),
)


@dataclass(frozen=True)
class Outcome:
    """What a run does in the long term. `kind` is one of `KINDS`."""

    kind: str
    rest: State | None = None  # where it settles, if that can be told
    near: Equilibrium | None = None  # the equilibrium that it settles at or circles
    cycle: Cycle | None = None
    exponent: Exponent | None = None
    stop: Stop | None = None
    held: tuple[int, ...] = ()  # species that rest at zero only because they cannot go below it
    slowing: bool = False  # its turns get ever longer
    lost: tuple[int, ...] = ()  # species that die out while the others cycle
    loop: Loop | None = None  # the saddles that it passes ever closer to
    drift: Drift | None = None  # for a rotation, and for an escape with no overflow
    fragile: bool = False  # a nudge to one side of its cycle sends it away
    pinned: bool = False  # it rests on a jump in the equations, which is no equilibrium
    border: bool = False  # between two outcomes, so near that errors choose
    until: float | None = None  # how far a forced run was seen to stay at rest
    points: tuple[State, ...] = ()  # a cycle's generations, or its states just after events
    fired: bool = False  # whether those are the states after events
    bounded: bool = False  # it kept swinging within one range
    landed: bool = False  # its generations came exactly onto a point or a cycle that repels
    sunk: tuple[int, float] | None = None  # a species too small to compute, and from when


def find_outcome(problem: Problem, equilibria: Equilibria) -> Job[Outcome]:
    """Follow the run, with bounded work, until it shows what it is."""
    system = problem.system
    cell = yield from classify(problem)
    outcome = yield from _confirmed(problem, cell, equilibria)
    unknown = outcome.kind == "undecided" and not outcome.stop
    # Where each variable is a factor of its own rate, rounding cannot carry a run across zero.
    exact = outcome.slowing or (unknown and system.size > 2 and all(system.per_capita))
    planar = system.size == 2 and not outcome.cycle and (cell.count >= _LOOP_TURNS or cell.astray)
    smooth = not problem.threshold and not jumps_in(system.changes, system.species)
    if system.autonomous and smooth and (planar or exact):
        points = equilibria.points
        if outcome.slowing and equilibria.continuum:
            points = yield from halts(problem)
        loop = yield from find_loop(problem, points, exact=exact)
        # Rounding may have led the cell's run off the loop, and the two must not disagree.
        if loop:
            shown = loop.saddles and cell.kind not in {STEADY, UNBOUNDED}
            kind = "heteroclinic cycle" if shown else "undecided"
            return Outcome(kind, loop=loop, slowing=outcome.slowing)
    if unknown and equilibria.totals and cell.kind == UNDECIDED:
        return (yield from _within_totals(equilibria)) or outcome
    ends = outcome.kind in {"limit cycle", "forced cycle", "unbounded"} or (
        outcome.near and outcome.near.stable and outcome.kind == "equilibrium"
    )
    if (ends or (unknown and cell.astray)) and (yield from on_a_border(problem)):
        both_rest = outcome.kind == "equilibrium" and system.size > 2
        return Outcome("equilibrium") if both_rest else Outcome("undecided", border=True)
    return outcome


def _within_totals(equilibria: Equilibria) -> Job[Outcome | None]:
    """Where the run settles, if that shows without the neutral directions of its totals."""
    found = yield from classify(equilibria.totals[-1].reduced, _FINE_STEPS)
    rest = lifted(equilibria.totals, tuple(found.run.state))
    sizes = [max(map(abs, rest))] * len(rest)
    near = (e for e in equilibria.points if distance(rest, e.state, sizes) < _SAME_POINT)
    point = next(near, None) if found.kind == STEADY else None
    return Outcome("equilibrium", point.state, point) if point else None


def _confirmed(problem: Problem, cell: Classifier, equilibria: Equilibria) -> Job[Outcome]:
    """What a second, finer run shows, where that does not contradict the first."""
    system, fine = problem.system, cell
    # The exponent's run is the longer of the two, so lasting chaos needs no second pass.
    exponent = (yield from largest_exponent(problem, cell.run)) if cell.kind == IRREGULAR else None
    if exponent and exponent.chaotic:
        return Outcome("chaos", exponent=exponent)
    if not cell.fine or cell.kind == UNDECIDED:
        fine = yield from classify(
            problem, _FINE_STEPS * (_PATIENCE if cell.kind == PERIODIC else 1)
        )
    first, second = (attractor_of(c.kind, c.present, signed=system.signed) for c in (cell, fine))
    run = fine.run
    if fine.kind == UNDECIDED and cell.kind in {STEADY, UNDECIDED} and not cell.astray:
        ends = [marginal_point_at(tuple(r.state), r.peak, equilibria) for r in (cell.run, run)]
        if ends[1] and (cell.kind == UNDECIDED or ends[0] is ends[1]):
            return Outcome("equilibrium", ends[1].state, ends[1])
    agreed = first.kind in {"undecided", second.kind}
    stopped = _stopped(problem, fine, agreed=agreed) if run.status else None
    if stopped and stopped.kind == "unbounded":
        return stopped
    if system.autonomous and all(_running_away(problem, c) for c in (cell, fine)):
        return Outcome("unbounded", stop=Stop.of(OVERFLOW, run.time))
    if stopped:
        return stopped
    if fine.kind == UNDECIDED and first.kind in {"oscillating", "undecided"}:
        return (yield from _restless(problem, cell, run, exponent))
    apart = distance(cell.run.state, run.state, run.peak) > _SAME_REST
    if not system.autonomous and cell.kind == STEADY and not apart:
        return Outcome("equilibrium", tuple(cell.run.state), until=run.time)
    if agreed and system.autonomous and fine.kind == STEADY:
        settled = _rest(fine, equilibria)
        if not settled.held and (pinned := (yield from rest_on_a_jump(problem, cell.run, run))):
            return Outcome("equilibrium", pinned, pinned=True)
        disputed = cell.kind == STEADY and (apart or first != second)
        return Outcome("equilibrium") if disputed else settled
    if fine.kind == PERIODIC and (first == second or cell.kind == UNDECIDED):
        if not system.autonomous:
            return (yield from _forced(problem, fine))
        if cell.kind == UNDECIDED or (yield from _keeps_its_period(problem, cell, fine)):
            return (yield from _cycle(problem, fine, equilibria))
    return Outcome("undecided", slowing=fine.kind == SLOWING and agreed)


def _keeps_its_period(problem: Problem, cell: Classifier, fine: Classifier) -> Job[bool]:
    """Whether the two tolerances give a cycle the same period."""

    def alike(coarse: Classifier) -> bool:
        ratio = max(coarse.period, fine.period) / min(coarse.period, fine.period)
        return abs(ratio / (round(ratio) if problem.system.size > 2 else 1) - 1) < _SAME_PERIOD

    if alike(cell):
        return True
    # The first pass may have timed the lap that led to the cycle.
    again = yield from classify(replace(problem, start=tuple(fine.run.state)))
    return again.kind == PERIODIC and not again.fine and alike(again)


def _restless(
    problem: Problem, cell: Classifier, run: Adaptive, exponent: Exponent | None
) -> Job[Outcome]:
    """The outcome of a run that neither settled nor repeated."""
    system = problem.system
    if cell.kind != IRREGULAR and system.size + (not system.autonomous) >= 3:
        exponent = yield from largest_exponent(problem, run)
    if exponent and exponent.chaotic:
        return Outcome("chaos", exponent=exponent)
    bounded = cell.kind in {PERIODIC, IRREGULAR}
    drift = None if bounded else (yield from find_drift(problem, run.time, tuple(run.state)))
    if drift and (drift.turn or not cell.astray):
        return Outcome("rotation" if drift.turn else "unbounded", drift=drift)
    return Outcome("undecided", exponent=exponent)


def _running_away(problem: Problem, found: Classifier) -> bool:
    """Whether a pass ended with a variable vast and still rising, where stiffness had slowed it."""
    run, vast = found.run, _VAST * (max(map(abs, problem.start)) or 1.0)
    sizes = (i for i in range(problem.system.size) if i not in angles(problem))
    rising = any(abs(run.state[i]) >= run.peak[i] > vast for i in sizes)
    return rising and run.stiff and found.kind in {UNDECIDED, STOPPED, UNBOUNDED}


def _stopped(problem: Problem, found: Classifier, *, agreed: bool) -> Outcome:
    """The outcome of a run that could not be followed to its end."""
    system, run = problem.system, found.run
    sunk = [i for i, x in enumerate(run.state) if system.logarithmic[i] and not x]
    rebounding = [i for i in sunk if run.velocity[i] > 0]
    if agreed and rebounding and max(run.peak) > _VAST * max(problem.start):
        return Outcome("unbounded", sunk=(rebounding[0], run.time))
    # Equations with no pole can have no last moment but by going off to infinity.
    entire = all(is_entire(rate, (*system.species, TIME)) for rate in system.changes)
    racing = entire and max(map(abs, run.velocity)) > SIZE_LIMIT
    escaped = agreed and (found.kind == UNBOUNDED or racing)
    stop = Stop.of(run.status, run.time)
    return Outcome("unbounded" if escaped else "undecided", stop=stop)


def _lost(problem: Problem, found: Classifier) -> tuple[int, ...]:
    return tuple(i for i, x in enumerate(found.present) if problem.start[i] and not x)


def _forced(problem: Problem, found: Classifier) -> Job[Outcome]:
    lost = _lost(problem, found)
    dying = [i for i in lost if problem.system.logarithmic[i]]
    cycle = yield from locked_cycle(problem, found.run.time, dying)
    attracts = cycle and (yield from cycles.attracts(problem, cycle))
    if attracts is None:
        return Outcome("undecided")
    return Outcome("forced cycle" if attracts else "neutral cycle", cycle=cycle, lost=lost)


def _rest(found: Classifier, equilibria: Equilibria) -> Outcome:
    rest, peak, clamped = tuple(found.run.state), found.run.peak, found.run.clamped
    if held := tuple(i for i, x in enumerate(found.run.held) if x and clamped[i] <= found.run.time):
        return Outcome("equilibrium", rest, held=held)
    near = point_at(rest, peak, equilibria) or marginal_point_at(rest, peak, equilibria)
    return Outcome("equilibrium", near.state if near else rest, near)


def point_at(rest: State, peak: Sequence[float], equilibria: Equilibria) -> Equilibrium | None:
    """The equilibrium at which a run has come to rest, given each variable's peak."""
    # A variable far below its peak is compared with itself, not with that peak.
    sizes = [min(100 * abs(x), size) or size for x, size in zip(rest, peak, strict=True)]
    near = min(equilibria.points, key=lambda e: distance(rest, e.state, sizes), default=None)
    return near if near and distance(rest, near.state, sizes) < _SAME_POINT else None


def _cycle(problem: Problem, found: Classifier, equilibria: Equilibria) -> Job[Outcome]:
    triples = zip(found.run.state, found.present, problem.system.logarithmic, strict=True)
    lasting = tuple(x if there or not log else 0.0 for x, there, log in triples)
    cycle = yield from cycles.measure(problem, lasting, found.period)
    if not cycle and lasting != tuple(found.run.state):  # the others still felt those that go
        left = yield from classify(replace(problem, start=lasting), _FINE_STEPS)
        if left.kind == PERIODIC:
            cycle = yield from cycles.measure(problem, tuple(left.run.state), left.period)
    if not cycle:
        return Outcome("undecided")
    # The divergence, which the classifier goes by, leaves out what a jump does.
    smooth = not jumps_in(problem.system.changes, problem.system.species)
    attracts = not find_conserved(problem) and (
        (found.attracting and smooth) or (yield from cycles.attracts(problem, cycle))
    )
    if attracts is None:
        return Outcome("undecided")
    inside = [
        point
        for point in equilibria.points
        if all(
            a < x < b or a == x == b
            for a, x, b in zip(cycle.lows, point.state, cycle.highs, strict=True)
        )
    ]
    lost = _lost(problem, found)
    near = inside[0] if len(inside) == 1 else None
    kind = "limit cycle" if attracts else "neutral cycle"
    # Laps show only that it attracts from the run's own side.
    fragile = attracts and problem.system.size == 2 and (yield from cycles.repels(problem, cycle))
    return Outcome(kind, near=near, cycle=cycle, lost=lost, fragile=fragile)
