"""The flows behind a run with births and deaths: as lines, and what was assumed to get them."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from lv.analysis.signs import possible_signs
from lv.dynamics.counting import census
from lv.dynamics.flows import read_flows
from lv.dynamics.generations import Generations
from lv.equations.algebra import build
from lv.equations.draws import at_means, has_draws
from lv.equations.flows import Flow, Stated
from lv.equations.lags import undelayed
from lv.equations.names import pretty
from lv.equations.printing import to_text
from lv.equations.tree import ZERO, symbol
from lv.errors import LvError
from lv.i18n import _
from lv.state.scenario import Scenario


def _replacing(flow: Flow, carried: Collection[str]) -> Flow:
    """A birth in generations, shown without any parent that is not carried over."""
    if (
        flow.gives
        and min(flow.changes.values(), default=0) > 0
        and not dict(flow.takes).keys() & {*carried}
    ):
        return replace(flow, takes=(), gives=tuple(flow.changes.items()))
    return flow


def flows_in_use(
    scenario: Scenario, backward: Collection[int] | None = None, *, other: bool = False
) -> list[Flow]:
    """The flows that births and deaths draw. With `other`, brackets in doubt go the other way.

    One is left reversible only if its place is in `backward`, or else if its rate may be negative.
    """
    system, problem = scenario.system, scenario.problem
    if isinstance(system, Generations):
        found, backward = census(problem), None
        moved = {f: replace(f, takes=((x, 1),)) for x, f in found.survivors if x not in f.changes}
        flows = tuple(moved.get(flow) or _replacing(flow, found.homes) for flow in found.flows)
    else:
        flows = read_flows(system.species, system.text, other=other).flows

    def reverses(place: int, flow: Flow) -> bool:
        if backward is not None:
            return place in backward
        altered = any(e.sets(flow.rate.names - {*system.species}) for e in problem.events)
        rate = undelayed(at_means(flow.rate))
        return altered or has_draws(flow.rate) or -1 in possible_signs(problem, rate)

    return [replace(f, reversible=f.reversible and reverses(k, f)) for k, f in enumerate(flows)]


def stated_flows(scenario: Scenario, *, other: bool = False) -> Stated:
    """The equations as the flows in use, with rates only for what is carried over or counted."""
    system, flows = scenario.system, flows_in_use(scenario, other=other)
    rates = dict.fromkeys(system.species, ZERO)
    if isinstance(system, Generations):
        found = census(scenario.problem)
        # Survivors stay gains, since their source is not carried over to be taken from.
        pairs = zip(flows, found.flows, strict=True)
        flows = [f if f.changes == own.changes else replace(f, takes=own.takes) for f, own in pairs]
        rates |= found.as_written
        for source, home in found.homes.items():
            rates[home] = build("+", rates[home], symbol(source))
    return Stated(tuple(rates.values()), tuple(flows))


def has_other_reading(scenario: Scenario) -> bool:
    """Whether some bracket in the rates could be read as other flows."""
    system = scenario.system
    with suppress(LvError):
        if not isinstance(system, Generations):
            own, other = (read_flows(system.species, system.text, other=x) for x in (False, True))
            return own.flows != other.flows
    return False


def assumptions(scenario: Scenario) -> list[str]:
    """Sentences on what the equations leave open about births and deaths, and what was done."""
    system = scenario.system
    if not isinstance(system, Generations):
        if not has_other_reading(scenario):
            return []
        doubts = read_flows(system.species, system.text).doubts[:3]
        text = _(
            "The bracket in {brackets} can be read as one flow or as several. The mean rates are "
            "the same, but the risks are not."
        )
        return [text.format(brackets=", ".join(f"({to_text(x, ' ', pretty)})" for x in doubts))]
    found, texts = census(scenario.problem), []
    if found.survivors:
        text = _("These are taken to be survivors, each of whom lives or dies once: {terms}.")
        terms = [to_text(flow.rate, " ", pretty) for _source, flow in found.survivors]
        texts.append(text.format(terms=", ".join(terms[:8]) + ", …" * (len(terms) > 8)))
    if found.newborn:
        text = _(
            "All of the next {names} are taken to be newborn: a Poisson count. If some are "
            "survivors, write so, as in N(t+1) = binomial(N, s) + poisson(b N)."
        )
        texts.append(text.format(names=", ".join(map(pretty, found.newborn))))
    return texts
