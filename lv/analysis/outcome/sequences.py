"""The outcome of a run with generations, delays or recurring events."""

import itertools
import math
from collections.abc import Sequence

from lv.analysis.equilibria.multipliers import cycle_multipliers
from lv.analysis.equilibria.search import Equilibria
from lv.analysis.outcome.cycles import Cycle
from lv.analysis.outcome.lyapunov import exponent_by_nudges, exponent_of_generations
from lv.analysis.outcome.marginal import marginal_limit
from lv.analysis.outcome.outcome import Outcome, point_at
from lv.analysis.outcome.returns import CELL_WINDOW, LONGEST_WINDOW, Watch
from lv.dynamics.generations import Generations
from lv.dynamics.problem import Problem, distance
from lv.equations.tree import MATH_ERRORS, subtrees
from lv.jobs import Job
from lv.solvers.events import Stop
from lv.solvers.factory import make_solver
from lv.solvers.trajectory import as_rows

_NUDGE = 1e-3  # large beside the error, and still nearly linear
_FADED = 0.02  # of a nudge
_NEUTRAL = 1e-7  # a multiplier this near to 1 in size is 1
_EXACT_LANDING = 12  # generations; rounding takes about fifty to put a run on a point that repels
_SCANNED = 5_000  # generations, for the first at which a population is too small to compute


def watched_outcome(problem: Problem, equilibria: Equilibria) -> Job[Outcome]:
    """Watch the run as a cell is watched, and then for longer if it has not settled."""
    watch, system = Watch(problem), problem.system
    yield from watch.settle(CELL_WINDOW)
    first, run = watch.kind, watch.record.run
    if first in {"irregular", "undecided"}:
        yield from watch.settle(LONGEST_WINDOW, patient=True)
    if isinstance(system, Generations) and watch.kind in {"landed", "unbounded"}:
        if sunk := _sinking(problem):
            return Outcome("unbounded", sunk=sunk)
        if watch.kind == "landed":
            return _landing(watch, equilibria)
    if first == "irregular" and watch.kind in {"steady", "unbounded"}:
        return Outcome("undecided")  # its cell of a map shows what it did for long before
    if run.status:
        kind = "unbounded" if watch.kind == "unbounded" else "undecided"
        return Outcome(kind, stop=Stop.of(run.status, run.time))
    if watch.kind == "steady":
        return _rest(watch, equilibria)
    if watch.kind == "periodic":
        return (yield from _cycle(watch))
    if isinstance(system, Generations) and not problem.events:
        point = yield from marginal_limit(problem, tuple(run.peak), equilibria)
        if point and first == "undecided":
            return Outcome("equilibrium", point.state, point)
        exponent = yield from exponent_of_generations(problem, run)
    else:
        exponent = (yield from exponent_by_nudges(watch.record, watch.rows)) if watch.rows else None
    kept = "irregular" in {first, watch.kind}
    # Runs that grow without limit draw apart too.
    chaotic = exponent and exponent.chaotic and (kept or _within(watch))
    shown = exponent if chaotic or (exponent and not exponent.chaotic) else None
    return Outcome("chaos" if chaotic else "undecided", exponent=shown, bounded=kept)


def _within(watch: Watch) -> bool:
    """Whether the last, longest window stayed well short of the limit, and turned back often."""
    sizes = [max(map(abs, row[1:])) for row in watch.rows]
    falls = sum(b < a for a, b in itertools.pairwise(sizes))
    return falls > len(sizes) / 20 and min(sizes[-20:]) < max(sizes[:20])


def _rest(watch: Watch, equilibria: Equilibria) -> Outcome:
    problem, run, rest = watch.problem, watch.record.run, watch.state
    try:
        rates = problem.system.field(run.time, rest, run.values[: len(problem.values)])
    except MATH_ERRORS:
        rates = (0.0,) * len(rest)
    held = (i for i, rate in enumerate(rates) if rate < 0 and run.clamped[i] <= run.time)
    if floored := tuple(i for i in held if not rest[i]):
        return Outcome("equilibrium", rest, held=floored)
    if not problem.system.autonomous:
        return Outcome("equilibrium", rest, until=run.time)
    near = point_at(rest, run.peak, equilibria)
    return Outcome("equilibrium", near.state if near else rest, near)


def _sinking(problem: Problem) -> tuple[int, float] | None:
    """The species and the time, if ever wider swings take one too near to zero to compute."""
    solver = make_solver(problem)
    rows = as_rows([0.0, *problem.start, *solver.advance(_SCANNED)], problem.system.size)
    end = next(
        (k for k, row in enumerate(rows) if k and not all(row[1:]) and all(rows[k - 1][1:])), 0
    )
    if end < _EXACT_LANDING or solver.events.clamped or solver.events.extinct:
        return None
    i = rows[end].index(0.0, 1)
    values = [row[i] for row in rows[:end]]
    peaks = [b for a, b, c in zip(values, values[1:], values[2:], strict=False) if a < b > c]
    widening = len(peaks) > 2 and all(a < b for a, b in itertools.pairwise(peaks))
    return (i - 1, rows[end][0]) if widening and peaks[-1] > 10 * peaks[0] else None


def _landing(watch: Watch, equilibria: Equilibria) -> Outcome:
    problem, solver = watch.problem, make_solver(watch.problem)
    solver.advance(_EXACT_LANDING)
    # An exponential is never zero, though it can be too small to compute.
    faded = not all(watch.state) and any(
        part.op == "exp" for law in problem.system.equations for part in subtrees(law)
    )
    if solver.state != watch.state or faded:
        return Outcome("undecided", landed=True)
    near = point_at(watch.state, watch.record.run.peak, equilibria)
    return Outcome("equilibrium", watch.state, near, landed=True)


def _cycle(watch: Watch) -> Job[Outcome]:
    problem, cycle, rows = watch.problem, watch.cycle, tuple(watch.rows)
    lost = tuple(i for i, there in enumerate(watch.present) if problem.start[i] and not there)
    fired = watch.record.watched < 0 and not watch.record.by_steps
    timed = watch.record.run.due < math.inf or not problem.system.autonomous
    if isinstance(problem.system, Generations) and not (problem.events or problem.threshold):
        growth = _largest_multiplier(watch, rows)
        attracts = growth < 1 - _NEUTRAL if growth <= 1 + _NEUTRAL else None
    else:
        attracts = yield from _returns_after_a_nudge(watch)
    if attracts is None:
        return Outcome("undecided", landed=isinstance(problem.system, Generations))
    kind = "neutral cycle" if not attracts else "forced cycle" if timed else "limit cycle"
    points = (
        tuple(row[1:] for row in rows) if fired or isinstance(problem.system, Generations) else ()
    )
    return Outcome(kind, cycle=cycle, lost=lost, points=points, fired=fired)


def _largest_multiplier(watch: Watch, rows: Sequence[Sequence[float]]) -> float:
    """That of a cycle of generations, among the species that the run has ever had."""
    try:
        return max(map(abs, cycle_multipliers(watch.problem, rows, watch.taking_part)))
    except MATH_ERRORS:
        return math.inf


def _cycle_after(watch: Watch, nudge: float, steps: int) -> Job[Cycle | None]:
    """The cycle that the run is on after a nudge and a wait, if it is on one."""
    watch.record.nudge = nudge
    yield from watch.window(steps, math.inf)
    yield from watch.settle(LONGEST_WINDOW, patient=True)
    return watch.cycle if watch.kind == "periodic" else None


def _nudges_apart(one: Cycle | None, other: Cycle | None) -> float:
    """How far two cycles' extremes differ, in nudges. NaN if either is missing."""
    if not (one and other):
        return math.nan
    sizes = [max(high, -low) for low, high in zip(one.lows, one.highs, strict=True)]
    pairs = (one.lows, other.lows), (one.highs, other.highs)
    return max(distance(a, b, sizes) for a, b in pairs) / _NUDGE


def _returns_after_a_nudge(watch: Watch) -> Job[bool | None]:
    """True if the run comes back to its cycle, False if it stays on one nearby, and else None.

    A cycle that attracts only weakly seems to repeat long before the nudge has faded, so a run
    that has not come back is given a long wait.
    """
    before = watch.cycle
    soon = yield from _cycle_after(watch, _NUDGE, 0)
    if not (moved := _nudges_apart(before, soon)) >= _FADED:
        return True if soon else None
    later = yield from _cycle_after(watch, 0.0, LONGEST_WINDOW)
    if _nudges_apart(soon, later) < _FADED * moved:
        return False if 0.1 < moved < 100 else None
    again = yield from _cycle_after(watch, _NUDGE, LONGEST_WINDOW)
    return True if _nudges_apart(later, again) < _FADED else None
