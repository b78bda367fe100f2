"""What a run will do in the long term. It follows the equations, whatever the chosen method.

The run is classified just as a map's cell is, and then again at the tolerance of `accurate`. Only
what the two do not dispute is reported, so the analysis of a cell never contradicts its colour.
"""

from dataclasses import dataclass

from lv.analysis.attractors import cycles
from lv.analysis.attractors.classification import attractor_of, classify
from lv.analysis.attractors.cycles import Cycle
from lv.analysis.attractors.lyapunov import Exponent, largest_exponent
from lv.analysis.conserved import find_conserved
from lv.analysis.equilibria.search import Equilibria, Equilibrium
from lv.equations.system import State
from lv.jobs import Job
from lv.kernels.attractors import (
    IRREGULAR,
    PERIODIC,
    SLOWING,
    STEADY,
    UNBOUNDED,
    UNDECIDED,
    Classifier,
)
from lv.solvers.events import Stop
from lv.solvers.problem import Problem, distance

_FINE_STEPS = 60_000  # further than a first pass goes, though these steps are a sixth as long
_SAME_POINT, _SAME_REST = 1e-5, 1e-3  # of each variable's peak, for a fine run and for a coarse one
_SAME_PERIOD = 0.1  # a cycle that is made by rounding error changes its period with the tolerance


@dataclass(frozen=True)
class Outcome:
    """`kind` is equilibrium, neutral cycle, limit cycle, chaos, unbounded or undecided."""

    kind: str
    rest: State | None = None  # where it settles, if that can be told
    near: Equilibrium | None = None  # the equilibrium that it settles at or circles
    cycle: Cycle | None = None
    exponent: Exponent | None = None
    stop: Stop | None = None
    held: tuple[int, ...] = ()  # species that rest at zero only because they cannot go below it
    slowing: bool = False  # its turns get ever longer
    lost: tuple[int, ...] = ()  # species that die out while the others cycle


def find_outcome(problem: Problem, equilibria: Equilibria) -> Job[Outcome]:
    """Follow the run, with bounded work, until it shows what it is."""
    system = problem.system
    fine = cell = yield from classify(problem)
    # The exponent's run is the longer of the two, so lasting chaos needs no second pass.
    exponent = (yield from largest_exponent(problem, cell.run)) if cell.kind == IRREGULAR else None
    if exponent and exponent.chaotic:
        return Outcome("chaos", exponent=exponent)
    if not cell.fine or cell.kind == UNDECIDED:
        fine = yield from classify(problem, _FINE_STEPS)
    first, second = (attractor_of(c.kind, c.present, signed=system.signed) for c in (cell, fine))
    run = fine.run
    if fine.kind == UNDECIDED and first.kind in {"oscillating", "undecided"}:
        if cell.kind != IRREGULAR and system.size + (not system.autonomous) >= 3:
            exponent = yield from largest_exponent(problem, run)
        return Outcome("chaos" if exponent and exponent.chaotic else "undecided", exponent=exponent)
    agreed = first.kind in {"undecided", second.kind}
    if run.status:
        kind = "unbounded" if fine.kind == UNBOUNDED and agreed else "undecided"
        return Outcome(kind, stop=Stop.of(run.status, run.time))
    if agreed and system.autonomous and fine.kind == STEADY:
        apart = distance(cell.run.state, run.state, run.peak) > _SAME_REST or first != second
        return Outcome("equilibrium") if cell.kind == STEADY and apart else _rest(fine, equilibria)
    if system.autonomous and fine.kind == PERIODIC and (first == second or cell.kind == UNDECIDED):
        periods = fine.period, cell.period if cell.kind == PERIODIC else fine.period
        ratio = max(periods) / min(periods)
        if abs(ratio / (round(ratio) if system.size > 2 else 1) - 1) < _SAME_PERIOD:
            return (yield from _cycle(problem, fine, equilibria))
    return Outcome("undecided", slowing=fine.kind == SLOWING and agreed)


def _rest(found: Classifier, equilibria: Equilibria) -> Outcome:
    rest, peak, clamped = tuple(found.run.state), found.run.peak, found.run.clamped
    if held := tuple(i for i, x in enumerate(found.run.held) if x and clamped[i] <= found.run.time):
        return Outcome("equilibrium", rest, held=held)
    # A variable far below its peak is compared with itself, not with that peak.
    sizes = [min(100 * abs(x), size) or size for x, size in zip(rest, peak, strict=True)]
    near = min(equilibria.points, key=lambda e: distance(rest, e.state, sizes), default=None)
    if near and distance(rest, near.state, sizes) < _SAME_POINT:
        return Outcome("equilibrium", near.state, near)
    return Outcome("equilibrium", rest)


def _cycle(problem: Problem, found: Classifier, equilibria: Equilibria) -> Job[Outcome]:
    cycle = yield from cycles.measure(problem, tuple(found.run.state), found.period)
    if not cycle:
        return Outcome("undecided")
    attracts = not find_conserved(problem) and (
        found.attracting or (yield from cycles.attracts(problem, cycle))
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
    lost = tuple(i for i, x in enumerate(found.present) if problem.start[i] and not x)
    near = inside[0] if len(inside) == 1 else None
    kind = "limit cycle" if attracts else "neutral cycle"
    return Outcome(kind, near=near, cycle=cycle, lost=lost)
