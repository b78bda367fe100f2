"""What experiments find, as plain Python values that the page can hold without numpy."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from lv.analysis.bifurcations import Bifurcation, BranchPoint
from lv.analysis.outcome.classification import Attractor
from lv.state.ranges import ParameterRange
from lv.state.scenario import Scenario


class Extremes(NamedTuple):
    """The lasting peaks and troughs of the run at one value: a tuple of them for each species."""

    value: float
    turns: tuple[tuple[float, ...], ...]


class Band(NamedTuple):
    """The values of one species that a zoomed diagram shows."""

    species: int = 0
    low: float = -math.inf
    high: float = math.inf


@dataclass(frozen=True)
class Diagram:
    """A bifurcation diagram."""

    scenario: Scenario
    vary: ParameterRange
    branches: list[list[BranchPoint]]  # each in order of the parameter
    bifurcations: list[Bifurcation]
    extremes: list[Extremes] = field(default_factory=list)
    # "supercritical" or "subcritical", for each Hopf point at which that can be told.
    criticality: dict[Bifurcation, str] = field(default_factory=dict)
    cut_short: bool = False  # whether the limit on work ended the search for branches
    periods: dict[Bifurcation, int] = field(default_factory=dict)  # before each period-doubling
    band: Band = field(default_factory=Band)
    # Where the run settles at each value, if equilibria lie in lines and so form no branches.
    rests: list[BranchPoint] = field(default_factory=list)


def has_branches(scenario: Scenario) -> bool:
    """Whether a diagram follows equilibria: not with time in the equations, or lasting events."""
    system, events = scenario.system, scenario.problem.events
    return system.autonomous and not any(e.recurs or e.sets(system.parameters) for e in events)


@dataclass(frozen=True)
class OutcomeMap:
    """The attractor in each cell. `codes` index `fates`, row by row from the lowest `up`."""

    scenario: Scenario
    across: ParameterRange
    up: ParameterRange
    fates: list[Attractor]
    codes: list[int]


@dataclass(frozen=True)
class Ensemble:
    """Many noisy runs. Each list of lists has a list for each species, along `times`."""

    scenario: Scenario
    runs: int
    times: list[float]
    means: list[list[float]]
    quantiles: dict[int, list[list[float]]]  # by percent
    extinct: list[list[float]]  # the share of runs
    mean_extinction_times: list[float | None]  # of the last loss, in runs that end without it
    overflowed: int  # runs that exploded, and were held where they could no longer be followed
