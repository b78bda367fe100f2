"""Fixed-step methods, unrolled into scalar code for each system."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from lv.equations.codegen import assignments, define, indented, numbered, packed, weighted
from lv.equations.system import State, System
from lv.equations.tree import MATH_ERRORS, ZERO, Expr, symbol
from lv.solvers.events import SIZE_LIMIT, Events, Stop
from lv.solvers.problem import Problem


class Tableau(NamedTuple):
    """An explicit Runge-Kutta method in which each stage builds on the one before alone."""

    advances: tuple[float, ...]  # how far into the step each later stage looks
    weights: tuple[float, ...]  # of the stages, up to a common factor


TABLEAUS = {
    "euler": Tableau((), (1.0,)),
    "rk2": Tableau((0.5,), (0.0, 1.0)),
    "rk4": Tableau((0.5, 0.5, 1.0), (1.0, 2.0, 2.0, 1.0)),
}


def _cheapest_rates(system: System) -> list[Expr]:
    """Each rate as it was written, or as x times its per-capita rate if that is less work."""
    return [
        min(rate, Expr("*", symbol(name), share), key=lambda expr: expr.size) if share else rate
        for name, rate, share in zip(system.species, system.rates, system.per_capita, strict=True)
    ]


def _runge_kutta(system: System, tableau: Tableau) -> tuple[list[str], list[str]]:
    """Statements before the loop, and those that take x to y in one step."""
    n, rates = system.size, _cheapest_rates(system)
    setup = [f"h = dt / {sum(tableau.weights)!r}"]
    step = assignments(numbered("k0_", n), rates, system.identifiers())
    for stage, advance in enumerate(tableau.advances, 1):
        setup.append(f"h{stage} = {advance!r} * dt")
        step += [f"y{i} = x{i} + h{stage} * k{stage - 1}_{i}" for i in range(n)]
        names = system.identifiers("y", f"(t + h{stage})")
        step += assignments(numbered(f"k{stage}_", n), rates, names)
    for i in range(n):
        slopes = [f"k{stage}_{i}" for stage in range(len(tableau.weights))]
        step.append(f"y{i} = x{i} + h * {weighted(tableau.weights, slopes)}")
    return setup, step


def _stormer_verlet(system: System) -> tuple[list[str], list[str]]:
    """Half a step, a whole one, half a step, each added to a log population."""
    first, second = (rate or ZERO for rate in system.per_capita)
    old, new = system.identifiers("x"), system.identifiers("y")
    return ["h = 0.5 * dt"], [
        *assignments(["g"], [first], old),
        "y0 = x0 * exp(h * g)",
        *assignments(["g"], [second], new),
        "y1 = x1 * exp(dt * g)",
        *assignments(["g"], [first], new),
        "y0 *= exp(h * g)",
    ]


@lru_cache(maxsize=32)
def _kernel(system: System, method: str) -> Callable[..., Any]:
    symplectic = method == "symplectic"
    setup, step = _stormer_verlet(system) if symplectic else _runge_kutta(system, TABLEAUS[method])
    step.append("t = origin + step * dt")
    for i in range(system.size):
        step.append(
            f"x{i} = y{i} if floor <= y{i} < {SIZE_LIMIT!r} else settle({i}, x{i}, y{i}, t)"
        )
    step.append(f"rows += {packed(['t', *numbered('x', system.size)])}")
    return define(
        "state, values, origin, done, count, dt, floor, settle, rows",
        [
            *system.unpacking(),
            *setup,
            "t = origin + done * dt",
            "for step in range(done + 1, done + count + 1):",
            *indented(step),
        ],
    )


class FixedStepper:
    """Steps a problem by one of the fixed-step methods. Time is steps times dt."""

    def __init__(self, problem: Problem, method: str, dt: float) -> None:
        self.problem = problem
        self.dt = dt
        self.steps = 0
        self.state = problem.start
        self.events = Events()
        self._kernel = _kernel(problem.system, method)

    def advance(self, count: int, rows: list[float], work: int) -> None:
        """Take up to `count` steps, at most `work`, adding t and the state to `rows` for each."""
        width = len(self.state) + 1
        before = len(rows)
        self._run(0.0, self.steps, min(count, work), self.dt, rows)
        if len(rows) > before:
            self.steps += (len(rows) - before) // width
            self.state = tuple(rows[1 - width :])

    def peek(self, span: float) -> State | None:
        """The state part of a step ahead, without moving. None if the run stops first."""
        rows: list[float] = []
        self._run(self.steps * self.dt, 0, 1, span, rows)
        return tuple(rows[1:]) or None

    def _run(self, origin: float, done: int, count: int, dt: float, rows: list[float]) -> None:
        if self.events.stop:
            return
        problem = self.problem
        floor = -SIZE_LIMIT if problem.system.signed else problem.threshold
        before = len(rows)
        try:
            self._kernel(
                self.state, problem.values, origin, done, count, dt, floor, self._settle, rows
            )
        except MATH_ERRORS as error:
            time = rows[-len(self.state) - 1] if len(rows) > before else self.steps * self.dt
            self.events.stop = Stop.after(error, time)

    def _settle(self, species: int, old: float, new: float, time: float) -> float:
        """Deal with a value outside the usual range."""
        if not abs(new) < SIZE_LIMIT:
            raise OverflowError
        if new < 0:
            self.events.clamped.setdefault(species, time)
        elif new < old:
            self.events.extinct.setdefault(species, time)
        else:
            return new  # below the threshold but growing, as a newcomer is
        return 0.0
