"""Landscapes to start from: one that suits any model, and the examples."""

import math
import statistics
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from lv.dynamics.continuous import Continuous
from lv.errors import LvError
from lv.i18n import N_
from lv.landscape.loading import turnover
from lv.landscape.rules import check_landscape
from lv.solvers.space import Space
from lv.state.links import from_link
from lv.state.preview import preview
from lv.state.scenario import Scenario

_GRIDS = {"individuals": (24, 16), "density": (96, 64)}
_ANIMALS = 800  # on the map, at a usual moment of the run
_ENOUGH = 100  # of each species, at its lowest
_FEWEST, _MOST = 5, 100_000  # at the start: of each species, and in all
# D, as a share of the turnover. With less, the classic model's predators starve on a small map.
_MOVES = 0.3


class Example(NamedTuple):
    """A landscape with a name, a sentence on what to watch, and its scenario as a link."""

    label: str
    note: str
    link: str


EXAMPLES = {
    "pursuit": Example(
        N_("Waves of pursuit"),
        N_(
            "Predators eat their way outward. Behind them they starve, the prey return, and the "
            "next wave follows."
        ),
        "model=holling&preset=enrichment&set.K=25&set.f=0.4&set.q=0.5&start.N=25&space=density"
        "&grid=144x96&layout=spot&move.N=0.2&move.P=0.2&speed=1&horizon=150",
    ),
    "invasion": Example(
        N_("An invasion front"),
        N_("Growth and wandering together make a front that moves at a steady speed."),
        "model=growth&set.r=0.1&start.N=100&space=density&grid=200x80&layout=edge&dt=0.2&horizon=320",
    ),
    "spirals": Example(
        N_("Spirals of three competitors"),
        N_("Each species invades the next. Where all three meet, they chase each other round."),
        "model=cyclic&set.a=0.7&set.b=2&start.x1=0.27&start.x2=0.27&start.x3=0.27&space=density"
        "&grid=144x96&layout=ruffled&boundary=wrap&move.x1=0.2&move.x2=0.2&move.x3=0.2&dt=0.2&speed=1",
    ),
    "spots": Example(
        N_("Turing spots"),
        N_(
            "The prey N help each other, and the predators P roam far. So an even start breaks up "
            "into spots."
        ),
        "eq=N' = N (1 + a N - c N^2) - N P&eq=P' = N P - P^2&set.a=0.5&set.c=0.02&start.N=1.9"
        "&start.P=1.9&space=density&grid=72x48&layout=ruffled&boundary=wrap&move.N=0.6&move.P=15"
        "&dt=0.05&shade=N",
    ),
    "mites": Example(
        N_("Huffaker's mites"),
        N_(
            "Prey escape to empty patches, so both species last. Slide the mixing to 1, and the "
            "predators die out."
        ),
        "model=holling&preset=enrichment&set.K=80&set.h=0.1&set.f=0.2&set.q=0.5&start.N=10&start.P=4"
        "&space=individuals&grid=20x13&crowd=0.1&move.N=0.15&move.P=0.2&dt=0.05&horizon=100",
    ),
}


@cache
def example(name: str) -> Scenario:
    """An example's scenario."""
    return from_link(f"{EXAMPLES[name].link}&unbounded=1&whole=1&chart=phase").scenario


def example_of(scenario: Scenario) -> str:
    """The example that a scenario is, or nothing."""
    grid = "grid={}x{}&".format(*scenario.space.grid)  # spares reading the others' links
    alike = (name for name, each in EXAMPLES.items() if grid in each.link)
    return next((name for name in alike if example(name).same_run(scenario)), "")


def _rounded(value: float) -> float:
    return float(f"{value:.1g}")


def _crowd(scenario: Scenario, patches: int) -> float:
    """Individuals in a patch for one unit, so that they are few enough to be seen one by one."""
    rows, width, start = preview(scenario).rows, scenario.system.size + 1, scenario.problem.start
    usual = [statistics.median(rows[i::width]) for i in range(1, width)]
    if not any(start):
        return _rounded(_ANIMALS / patches / (sum(usual) or 1.0))
    total = max(sum(usual), sum(start))
    # More, if a species that lasts would otherwise be so rare as to be lost at once.
    lasting = (i for i, x in enumerate(usual, 1) if x > total / _ANIMALS)
    rarest = min((min(rows[i::width]) or total for i in lasting), default=total)
    crowd = min(max(_ANIMALS / total, _ENOUGH / rarest), 2 * _ANIMALS / total)
    crowd = min(max(crowd, _FEWEST / min(filter(None, start))), _MOST / sum(start))
    return _rounded(crowd / patches)


def suited(scenario: Scenario, mode: str = "") -> Scenario:
    """The scenario on a map of a size that suits a mode. With none, individuals if they can be."""
    try:
        check_landscape(scenario.problem, "individuals")
        countable, rate = True, turnover(scenario.problem)
    except LvError:
        countable, rate = False, 1.0
    mode = mode or (
        "individuals" if countable or not isinstance(scenario.system, Continuous) else "density"
    )
    space = scenario.space.with_grid(_GRIDS[mode])
    if scenario.space == Space():
        move = min(_rounded(_MOVES * rate), 1 / scenario.dt)
        space = replace(
            space, moves=tuple((name, move) for name in sorted(scenario.start) if move != 1)
        )
    if mode == "density" and space.layout == "uniform":
        space = replace(space, layout="spot" if scenario.system.size == 1 else "ruffled")
    if mode == "individuals" and countable:
        space = replace(space, crowd=min(max(_crowd(scenario, math.prod(space.grid)), 1e-15), 1e15))
    return replace(scenario, space=space).with_setting("space", mode).with_setting("chart", "phase")


def carried_over(old: Scenario, new: Scenario) -> Scenario:
    """Other equations on a map like the old one: the very same, if their names are the same."""
    if (old.system.species, old.values.keys()) == (new.system.species, new.values.keys()):
        return replace(new, space=old.space)
    return suited(replace(new, space=Space()), "density" * (old.space.mode == "density"))
