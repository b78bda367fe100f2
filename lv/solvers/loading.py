"""Puts a problem into the records that the kernels work on."""

import math
import random
from array import array
from collections.abc import Sequence
from functools import lru_cache

from lv.compiler.formulas import Formulas, formulas
from lv.dynamics.generations import Generations
from lv.dynamics.jumps import ramped
from lv.dynamics.problem import Problem
from lv.dynamics.reactions import Reaction, reactions
from lv.dynamics.system import System
from lv.equations.algebra import derivative
from lv.equations.tree import TIME, Expr
from lv.kernels import fixed_step
from lv.kernels.adaptive import TOLERANCE
from lv.kernels.coordinates import Adaptive
from lv.kernels.dense import FLOORED, FREE, LOGARITHM
from lv.kernels.events import Eventful
from lv.kernels.gillespie import NOBODY, Reactions
from lv.kernels.language import zeros
from lv.kernels.random_numbers import Random
from lv.solvers.chance import Chance
from lv.solvers.forcing import forcing_fields
from lv.solvers.interruptions import conditions_of, lags_of, load_delays, load_events
from lv.solvers.methods import METHODS
from lv.solvers.tapes import load_tape, tape_fields

_CHANCE_KERNELS = {"noise": fixed_step.NOISE, "births": fixed_step.BIRTHS}


@lru_cache(maxsize=64)
def _jacobian(system: System) -> Formulas:
    names = (*system.species, TIME)
    return Formulas(
        system, [derivative(rate, name) for rate in system.velocities for name in names]
    )


def _load(run: Eventful, problem: Problem, stepped: System, rates: tuple[Expr, ...]) -> None:
    """`stepped` is the system whose names the rates use: the problem's, with more parameters."""
    spare = [0.0] * (len(stepped.parameters) - len(problem.values))
    run.rates = formulas(stepped, rates)
    run.values, run.start = array("d", (*problem.values, *spare)), array("d", problem.start)
    run.signed, run.threshold = stepped.signed, problem.threshold
    run.discrete = isinstance(problem.system, Generations)
    run.kinds = array("q", [FREE if stepped.signed else FLOORED] * stepped.size)
    if problem.events or problem.system.delays:
        load_events(run, problem)


def load_adaptive(
    run: Adaptive, problem: Problem, tolerance: float = TOLERANCE, step: float = math.inf
) -> None:
    """Prepare a run by the `accurate` method, with this much error allowed in a step.

    `step` is about how long its steps may be, which sizes the past that delays keep.
    """
    system, run.parameters, run.tolerance = problem.system.stepped, len(problem.values), tolerance
    if not system.methods:
        _load(run, problem, system, system.equations)
        return
    load_tape(run.forcing, forcing_fields(system, system.velocities))
    system, switches = ramped(system)
    if switches:
        run.switches = formulas(system, switches)
        run.sides, run.sides_after = zeros(len(switches)), zeros(len(switches))
    _load(run, problem, system, system.velocities)
    load_delays(run, problem, step)
    run.jacobian = _jacobian(system)
    run.stops = array("d", sorted(set(problem.stops)))
    for i, logarithmic in enumerate(system.logarithmic):
        run.kinds[i] = LOGARITHM if logarithmic else run.kinds[i]


def load_seed(record: Random, seed: int) -> None:
    """Start a generator as Python starts its own."""
    *words, record.used = random.Random(seed).getstate()[1]
    record.words = array("q", words)


def load_reactions(
    record: Reactions,
    events: Sequence[Reaction],
    per_unit: float,
    system: System,
    bounded: tuple[Expr, ...],
) -> None:
    """Say whom each kind of event adds and removes.

    `bounded` holds their rates, in the names of `system`, and then any conditions to watch.
    """
    if bounded:
        load_tape(record.bounds, tape_fields(system, bounded)[0])
    load_tape(record.forcing, forcing_fields(system, bounded, clocked=False))
    record.gains = array("q", (NOBODY if e.gains is None else e.gains for e in events))
    record.loses = array("q", (NOBODY if e.loses is None else e.loses for e in events))
    record.propensities, record.per_unit = zeros(len(events)), per_unit


def load_fixed_step(
    run: fixed_step.FixedStep, problem: Problem, method: str | Chance, dt: float
) -> None:
    """Prepare a run by a fixed-step method, with births and deaths, or of noisy generations."""
    system = problem.system.stepped
    rates, step = system.equations, dt
    if isinstance(method, str):
        run.method = METHODS[method].kernel
        if METHODS[method].family == "splitting":
            rates = system.velocities
    else:
        run.method = _CHANCE_KERNELS[method.kind]
        load_seed(run.noise.random, method.seed)
        run.noise.sigma, run.reactions.per_unit = method.sigma, method.size
        if system.methods:
            events = reactions(system)
            rates = tuple(event.rate for event in events)
            bounded = rates + conditions_of(problem)
            load_reactions(run.reactions, events, method.size, system, bounded)
            step = min(dt, max(lags_of(problem), default=0.0) / fixed_step.MOST_LINES or dt)
    _load(run, problem, system, rates)
    load_delays(run, problem, step)
    run.dt = dt
