"""What a course asks of one population: its maximum yield, or its growth rate and stable ages."""

import math
from contextlib import suppress
from typing import NamedTuple

from lv.analysis.equilibria.search import find_equilibria
from lv.dynamics.continuous import Continuous
from lv.dynamics.flows import flows_of
from lv.dynamics.generations import Generations, generation_slopes
from lv.dynamics.matrices import eigenvalues, times
from lv.dynamics.problem import Problem
from lv.dynamics.system import State, System, compiled
from lv.equations.algebra import build, derivative, factor_out, summands
from lv.equations.draws import at_means
from lv.equations.flows import FISHING, HARVEST, Flow
from lv.equations.tree import MATH_ERRORS, ZERO, Expr, number
from lv.errors import LvError
from lv.jobs import Job

_SQUARINGS = 40  # of a matrix, which leave nothing but its leading eigenvector


class Yield(NamedTuple):
    """The most that can be taken for ever, and the population that gives it."""

    most: float
    population: float
    harvest: Expr | None  # what was left out of the equation as the harvest


class Ages(NamedTuple):
    """The factor by which a linear model of classes grows, and the shares that it then keeps."""

    growth: float
    shares: State
    approached: bool  # False if another multiplier is as large, so that the shares may never settle


def _may_be_a_harvest(flow: Flow, name: str) -> bool:
    """Whether a flow takes a fixed number, or a share that has the name which fisheries give it."""
    share = factor_out(flow.rate, name) or flow.rate
    named = share is flow.rate or not FISHING.isdisjoint({flow.name, *share.names})
    return flow.changes[name] < 0 and name not in share.names and named


def without_harvest(system: System) -> tuple[Expr, Expr | None]:
    """One species' growth, and what its harvests take."""
    (name,), harvest = system.species, None
    with suppress(LvError):
        for flow in flows_of(system):
            if flow.is_called(HARVEST) or _may_be_a_harvest(flow, name):
                taken = build("*", number(-flow.changes[name]), at_means(flow.rate))
                harvest = build("+", harvest or ZERO, taken)
    return build("+", system.changes[0], harvest or ZERO), harvest


def _may_hide_a_harvest(system: System) -> bool:
    """Whether a rate ends by taking a fixed share, which may be deaths as well as a harvest."""
    (name,), (*others, (op, last)) = system.species, summands(system.equations[0])
    return op == "-" and bool(others) and name not in (factor_out(last, name) or last).names


def maximum_yield(problem: Problem) -> Job[Yield | None]:
    """The top of one species' curve of growth, if it has one above zero."""
    system = problem.system
    if system.size > 1 or system.signed or system.delays or not system.autonomous:
        return None
    growth, harvest = without_harvest(system)
    if not harvest and (isinstance(system, Generations) or _may_hide_a_harvest(system)):
        return None
    slope = Continuous(system.species, system.parameters, (derivative(growth, system.species[0]),))
    found = yield from find_equilibria(Problem(slope, problem.values, problem.start))
    tops, at = (
        [p.state for p in found.points if p.stable and p.state[0]],
        compiled(system, (growth,)),
    )
    try:
        most, (population,) = max((at(0.0, top, problem.values)[0], top) for top in tops)
        beyond = [at(0.0, (population * 10.0**k,), problem.values)[0] for k in (-6, 1, 3, 6)]
    except MATH_ERRORS:
        return None
    return (
        Yield(most, population, None if harvest == ZERO else harvest)
        if most > max(0.0, *beyond)
        else None
    )


def stable_ages(problem: Problem) -> Ages | None:
    """For generations that a matrix with no negative entry multiplies, as Leslie's does."""
    system, origin = problem.system, (0.0,) * problem.system.size
    if (
        not (isinstance(system, Generations) and system.autonomous)
        or system.size < 2
        or system.signed
    ):
        return None
    if any(not entry.names.isdisjoint(system.species) for entry in system.slopes(system.equations)):
        return None
    try:
        matrix = generation_slopes(problem.system, origin, problem.values)
        linear = not any(system.field(0.0, origin, problem.values)) and min(map(min, matrix)) >= 0
        growth, second, *_others = sorted(map(abs, eigenvalues(matrix)), reverse=True)
    except MATH_ERRORS:
        return None
    if not (linear and 0 < growth < math.inf):
        return None
    # Adding the identity makes the real eigenvalue the only largest one.
    power = [[x / growth + (i == j) for j, x in enumerate(row)] for i, row in enumerate(matrix)]
    for _squaring in range(_SQUARINGS):
        largest = max(map(max, power := times(power, power)))
        power = [[x / largest for x in row] for row in power]
    totals = list(map(sum, power))
    return Ages(growth, tuple(x / sum(totals) for x in totals), second < growth * (1 - 1e-9))
