"""Following an orbit step by step, and finding the moments when something happens on it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from lv.equations.system import State, System
from lv.jobs import Job
from lv.solvers.adaptive import TOLERANCE, Solver
from lv.solvers.problem import Problem

# t, then the state.
Row = tuple[float, ...]
FOREVER = 1e200
# Steps between yields: a millisecond or two.
SLICE = 100
_CROSSING_ITERATIONS = 12


class LostError(ArithmeticError):
    """An orbit could not be followed."""


def as_rows(flat: Sequence[float], size: int) -> list[Row]:
    """Rows of t and the state, from a flat list."""
    return list(zip(*[iter(flat)] * (size + 1), strict=True))


def solver_from(problem: Problem, row: Row, tolerance: float = TOLERANCE) -> Solver:
    """A solver that starts at a row."""
    return Solver(replace(problem, start=row[1:]), tolerance, row[0])


def follow(solver: Solver, steps: int) -> Job[list[Row]]:
    """A row for each of about this many more steps; fewer if the run stops or comes to rest."""
    flat: list[float] = []
    for _slice in range(0, steps, SLICE):
        if solver.time >= FOREVER or solver.sample([FOREVER], flat, min(steps, SLICE), detail=1):
            break
        yield None
    return as_rows(flat, solver.problem.system.size)


def sample(solver: Solver, times: Sequence[float], steps: int) -> Job[list[Row]]:
    """A row for each of the times that is reached within about this many steps."""
    flat: list[float] = []
    reached = 0
    for _slice in range(0, steps, SLICE):
        reached += solver.sample(times[reached : reached + 4 * SLICE], flat, SLICE)
        if reached == len(times) or solver.events.stop:
            break
        yield None
    return as_rows(flat, solver.problem.system.size)


def crossing(
    problem: Problem,
    before: Row,
    after: Row,
    signal: Callable[[Row], float],
    tolerance: float = TOLERANCE,
) -> Row:
    """The row between two near ones at which a signal passes through zero, by secants."""
    a, b = before, after
    at_a, at_b = signal(a), signal(b)
    for _iteration in range(_CROSSING_ITERATIONS):
        if at_a == at_b or abs(b[0] - a[0]) < 1e-11 * (after[0] - before[0]):
            break
        time = min(b[0] - at_b * (b[0] - a[0]) / (at_b - at_a), after[0])
        flat = list(before) if time <= before[0] else []
        if not flat and not solver_from(problem, before, tolerance).sample([time], flat, SLICE):
            raise LostError
        a, at_a, b = b, at_b, tuple(flat)
        at_b = signal(b)
    return b


def peak_indices(rows: Sequence[Row], species: int, sign: float = 1.0) -> list[int]:
    """Where a species stands above the rows on either side; below them if `sign` is -1."""
    values = [sign * row[species + 1] for row in rows]
    return [j for j in range(1, len(rows) - 1) if values[j - 1] < values[j] >= values[j + 1]]


def exact_peak(problem: Problem, rows: Sequence[Row], index: int, species: int) -> Row:
    """The turning point of a species near one row."""

    def rate(row: Row) -> float:
        return problem.system.field(row[0], row[1:], problem.values)[species]

    index -= rate(rows[index - 1]) * rate(rows[index]) <= 0
    return crossing(problem, rows[index], rows[index + 1], rate)


def spans(rows: Sequence[Row]) -> list[float]:
    """The range of each species."""
    return [max(column) - min(column) for column in list(zip(*rows, strict=True))[1:]]


def distance(a: State, b: State, scales: Sequence[float]) -> float:
    """The largest difference between two states, each species on its own scale."""
    return max(abs(x - y) / (scale or 1.0) for x, y, scale in zip(a, b, scales, strict=True))


def restricted(problem: Problem, indices: Sequence[int]) -> Problem | None:
    """The problem of some species alone, if no other species enters their equations."""
    system = problem.system
    names = tuple(system.species[i] for i in indices)
    rates = tuple(system.rates[i] for i in indices)
    if names == system.species:
        return problem
    if any(rate.names & (set(system.species) - set(names)) for rate in rates):
        return None
    part = System(names, system.parameters, rates, system.signed)
    return replace(problem, system=part, start=tuple(problem.start[i] for i in indices))
