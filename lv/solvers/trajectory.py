"""Whole runs, sampled at evenly spaced times."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lv.equations.system import State
from lv.errors import LvError
from lv.i18n import _
from lv.solvers.adaptive import Solver
from lv.solvers.events import Events, Stop
from lv.solvers.factory import check_method
from lv.solvers.fixed import FixedStepper
from lv.solvers.problem import Problem

MAX_ROWS = 2_000_000
MAX_STEPS = 20_000_000
MAX_ADAPTIVE_STEPS = 5_000_000
_CHUNK = 50_000
# Times this close, in steps, are the same time: 0.1 * 3 is not quite 0.3.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Trajectory:
    """A finished run. `trajectory["N"]` and `trajectory["t"]` are its columns."""

    species: tuple[str, ...]
    flat: Sequence[float]  # t and the state, row after row
    events: Events

    def __getitem__(self, name: str) -> list[float]:
        columns = {column: i for i, column in enumerate(("t", *self.species))}
        return list(self.flat[columns[name] :: len(columns)])

    def __iter__(self) -> Iterator[State]:
        return zip(*[iter(self.flat)] * (len(self.species) + 1), strict=True)

    @property
    def final(self) -> State:
        """The last state."""
        return tuple(self.flat[-len(self.species) :])


def steps_to_reach(time: float, dt: float) -> int:
    """The first step at or past a time."""
    return math.ceil(time / dt * (1 - 1e-14) - _ROUNDING)


def simulate(
    problem: Problem, method: str, dt: float, until: float, every: float | None = None
) -> Trajectory:
    """Run from 0 to exactly `until`, with a row at each multiple of `every` (by default, of dt)."""
    check_method(problem.system, method)
    spacing = dt if every is None else every
    if not 0 <= until < math.inf:
        raise LvError(_("The end time must be zero or more."))
    if not 0 < spacing < math.inf:
        raise LvError(_("The time between rows must be more than zero."))
    if until / spacing > MAX_ROWS:
        too_many = _("That is more than {n:,} rows. Run a shorter time, or space the rows wider.")
        raise LvError(too_many.format(n=MAX_ROWS))
    if method != "accurate" and until / dt > MAX_STEPS:
        too_many = _("That is more than {n:,} steps. Run a shorter time, or take a larger step.")
        raise LvError(too_many.format(n=MAX_STEPS))
    times = [row * spacing for row in range(1, steps_to_reach(until, spacing))]
    if spacing != dt:
        times = [float(f"{time:.15g}") for time in times]  # 0.9, not 0.8999999999999999
    times += [float(until)] if until else []
    rows = [0.0, *problem.start]
    if method == "accurate":
        solver = Solver(problem)
        events = solver.events
        if solver.sample(times, rows, MAX_ADAPTIVE_STEPS) < len(times) and not events.stop:
            events.stop = Stop("work", solver.time)
    else:
        stepper = FixedStepper(problem, method, dt)
        events = stepper.events
        if spacing == dt:
            stepper.advance(len(times) - 1, rows, MAX_STEPS)
            times = times[-1:]
        _sample_fixed(stepper, times, rows)
    return Trajectory(problem.system.species, rows, events)


def _sample_fixed(stepper: FixedStepper, times: Sequence[float], rows: list[float]) -> None:
    """A time between two steps gets a short step of its own, which the run does not build on."""
    for time in times:
        whole = math.floor(time / stepper.dt + _ROUNDING)
        while stepper.steps < whole and not stepper.events.stop:
            stepper.advance(whole - stepper.steps, [], _CHUNK)
        rest = time - whole * stepper.dt
        state = stepper.peek(rest) if rest > _ROUNDING * stepper.dt else stepper.state
        if state is None or stepper.events.stop:
            return
        rows += (time, *state)
