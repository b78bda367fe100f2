"""What a run will do in the long term. It follows the equations, whatever the chosen method."""

import itertools
import math
from dataclasses import dataclass

from lv.analysis.attractors import cycles
from lv.analysis.attractors.cycles import Cycle
from lv.analysis.attractors.flow import FOREVER, Row, distance, follow, peak_indices, spans
from lv.analysis.attractors.lyapunov import Exponent, largest_exponent
from lv.analysis.attractors.return_map import ReturnMap
from lv.analysis.conserved import find_conserved
from lv.analysis.equilibria.matrices import eigenvalues
from lv.analysis.equilibria.search import Equilibria, Equilibrium
from lv.equations.system import State, compiled
from lv.equations.tree import MATH_ERRORS
from lv.jobs import Job
from lv.solvers.adaptive import Solver
from lv.solvers.events import Stop
from lv.solvers.problem import Problem

# The steps in each look at the run. Later looks are longer, to catch slower things.
_LOOKS = (200, 400, 800, 1_600, 3_200, 6_400, 12_800)
_PLANAR_LOOK = 1_600
_AT_REST, _ARRIVED, _CREEPING = 1e-8, 1e-6, 1e-3
# A run has stalled if this share of its time had passed before the last look.
_STALLED = 0.999
_LONGER_TURN, _SUNK = 1.01, 1e-30


@dataclass(frozen=True)
class Outcome:
    """`kind` is equilibrium, neutral cycle, limit cycle, chaos, unbounded or undecided."""

    kind: str
    rest: State | None = None  # where it settles
    near: Equilibrium | None = None  # the equilibrium that it settles at or circles
    cycle: Cycle | None = None
    exponent: Exponent | None = None
    stop: Stop | None = None
    held: tuple[int, ...] = ()  # species that rest at zero only because they cannot go below it
    slowing: bool = False  # its turns get ever longer


def find_outcome(problem: Problem, equilibria: Equilibria) -> Job[Outcome]:
    """Watch the run, with bounded work, until it shows what it is."""
    try:
        return (yield from _Watcher(problem, equilibria).watch())
    except MATH_ERRORS:
        return Outcome("undecided")


class _Watcher:
    def __init__(self, problem: Problem, equilibria: Equilibria) -> None:
        self.problem = problem
        self.equilibria = equilibria
        self.solver = Solver(problem)
        self.takeovers: set[float] = set()  # when the first species became the most numerous
        self.scales = [abs(x) for x in problem.start]
        self.rows: list[Row] = [(0.0, *problem.start)]

    def watch(self) -> Job[Outcome]:
        system = self.problem.system
        for point in self.equilibria.points:
            pairs = zip(point.state, self.problem.start, strict=True)
            if all(math.isclose(a, b, rel_tol=1e-12) for a, b in pairs):
                return Outcome("equilibrium", point.state, point)
        for steps in _LOOKS:
            self.rows = self.rows[-4:] + (yield from follow(self.solver, steps))
            columns = list(zip(*self.rows, strict=True))[1:]
            self.scales = [max(s, *map(abs, c)) for s, c in zip(self.scales, columns, strict=True)]
            if stop := self.solver.events.stop:
                return Outcome("unbounded" if stop.cause == "overflow" else "undecided", stop=stop)
            if system.autonomous and (found := (yield from self._look(steps))):
                return found
            if self.solver.time >= FOREVER:
                return Outcome("undecided")
        if self.rows[0][0] > _STALLED * self.solver.time:
            return Outcome("undecided", stop=Stop("stiff", self.solver.time))
        if system.size + (not system.autonomous) < 3:
            return Outcome("undecided")
        exponent = yield from largest_exponent(self.problem, self.rows[-1], self.scales)
        return Outcome("chaos" if exponent.chaotic else "undecided", exponent=exponent)

    def _look(self, steps: int) -> Job[Outcome | None]:
        if found := self._settled():
            return found
        if self._slowing():
            return Outcome("undecided", slowing=True)
        if closed := (yield from cycles.closing(self.problem, self.rows, self.scales)):
            cycle = yield from cycles.measure(self.problem, *closed)
            conserved = find_conserved(self.problem)
            attracts = False if conserved else (yield from cycles.attracts(self.problem, cycle))
            if attracts is not None:
                kind = "limit cycle" if attracts else "neutral cycle"
                return Outcome(kind, near=self._circled(cycle.lows, cycle.highs), cycle=cycle)
        if self.problem.system.size == 2 and steps == _PLANAR_LOOK:
            try:
                return (yield from self._by_return_map())
            except MATH_ERRORS:
                return None
        return None

    def _alive(self) -> list[int]:
        """The species that can still change."""
        per_capita, lost = self.problem.system.per_capita, self.solver.events.extinct
        started = enumerate(self.problem.start)
        return [i for i, x in started if per_capita[i] is None or (x and i not in lost)]

    def _growth(self, species: int) -> float:
        """A species' per-capita rate now, which stays meaningful when its number is tiny."""
        system = self.problem.system
        rate = system.per_capita[species]
        return (
            compiled(system, (rate,))(0.0, self.rows[-1][1:], self.problem.values)[0]
            if rate
            else 0.0
        )

    def _settled(self) -> Outcome | None:
        state, alive = self.rows[-1][1:], self._alive()
        late = self.rows[len(self.rows) // 2 :]
        for point in self.equilibria.points:
            units = [abs(x) or scale for x, scale in zip(point.state, self.scales, strict=True)]
            gap = distance(state, point.state, units)
            if gap > _CREEPING or not point.jacobian:
                continue
            part = [[point.jacobian[i][j] for j in alive] for i in alive]
            fastest = eigenvalues(part)[0].real if alive else -1.0
            # With a zero eigenvalue the approach is slower than any exponential.
            creeping = point.kind == "degenerate" and fastest <= 0
            closing_in = gap < 0.9 * distance(late[0][1:], point.state, units)
            if (fastest < 0 and gap < _ARRIVED) or (creeping and closing_in):
                return Outcome("equilibrium", point.state, point)
        still = all(
            span <= _AT_REST * scale for span, scale in zip(spans(late), self.scales, strict=True)
        )
        elapsed = late[-1][0] - late[0][0]
        rare = [i for i in alive if abs(state[i]) < _ARRIVED * self.scales[i]]
        if not still or any(self._growth(i) * elapsed > _ARRIVED for i in rare):
            return None
        if self.solver.time < FOREVER and self.solver.time > 10 * elapsed:
            return None  # still, but only for a moment
        rest = tuple(0.0 if i in rare else x for i, x in enumerate(state))
        matches = (
            e for e in self.equilibria.points if distance(rest, e.state, self.scales) < _ARRIVED
        )
        near = next(matches, None)
        rates = self.problem.system.field(0.0, state, self.problem.values)
        if held := tuple(i for i in self.solver.events.clamped if not state[i] and rates[i] < 0):
            return Outcome("equilibrium", rest, held=held)
        return Outcome("equilibrium", near.state if near else rest, near)

    def _slowing(self) -> bool:
        """Whether each turn takes longer than the last, while every species sinks ever deeper."""
        rows, alive = self.rows, self._alive()
        if self.problem.system.signed or len(alive) < 3:
            return False
        column = alive[0] + 1
        leads = [row[column] == max(row[1:]) for row in rows]
        self.takeovers |= {rows[j][0] for j in range(1, len(rows)) if leads[j] > leads[j - 1]}
        turns = [b - a for a, b in itertools.pairwise(sorted(self.takeovers))][-4:]
        longer = len(turns) > 1 and all(b > _LONGER_TURN * a for a, b in itertools.pairwise(turns))
        return longer and all(
            min(row[i + 1] for row in rows) < _SUNK * self.scales[i] for i in alive
        )

    def _circled(self, lows: State, highs: State) -> Equilibrium | None:
        """The one equilibrium inside a box."""
        inside = [
            point
            for point in self.equilibria.points
            if all(
                a < x < b or a == x == b for a, x, b in zip(lows, point.state, highs, strict=True)
            )
        ]
        return inside[0] if len(inside) == 1 else None

    def _by_return_map(self) -> Job[Outcome | None]:
        peaks = peak_indices(self.rows, 0)
        if len(peaks) < 2:
            return None
        _times, *columns = zip(*self.rows[peaks[-2] : peaks[-1]], strict=True)
        point = self._circled(tuple(map(min, columns)), tuple(map(max, columns)))
        if not point or not any(z.imag for z in point.eigenvalues):
            return None
        laps = ReturnMap(self.problem, point.state)
        radius, _time = yield from laps.lap(max(columns[0]) - point.state[0], self.rows[-1][1:])
        destination = yield from laps.destination(radius)
        if destination:
            _radius, period = yield from laps.lap(destination)
            cycle = yield from cycles.measure(self.problem, laps.point(destination), period)
            return Outcome("limit cycle", near=point, cycle=cycle)
        if destination == 0 and point.kind != "unstable spiral":
            return Outcome("equilibrium", point.state, point)
        return None
