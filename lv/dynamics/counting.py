"""Generations of whole individuals: each that is carried over has one fate, and births are counts.

An equation carries individuals over where it has their number as a term, as N + b N - d N has.
The result is equations with binomial and Poisson draws, whose means are the plain equations.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from lv.dynamics.flows import read_flows
from lv.dynamics.problem import Problem
from lv.equations.algebra import build, factor_out, summands
from lv.equations.draws import at_means, draw, draws_in
from lv.equations.flows import Flow, Stated
from lv.equations.terms import Term, multiplied_out, sum_of
from lv.equations.tree import MATH_ERRORS, ONE, TIME, ZERO, Expr, evaluate, number, symbol

CHECK = "check"  # a kind of draw, which gives a flow's rate unless that is negative
_TRACE = number(1e-300)


class Census(NamedTuple):
    """What happens in a generation, and what had to be assumed."""

    flows: tuple[Flow, ...]
    homes: dict[str, str]  # for each species that is carried over, the equation that has it
    as_written: dict[str, Expr]  # equations that count for themselves, or copy a variable
    survivors: tuple[tuple[str, Flow], ...]  # gains taken to be survivors, each with their source

    @property
    def newborn(self) -> list[str]:
        """The species whose whole next generation is taken to be young."""
        others = {*self.homes.values(), *(x for _s, flow in self.survivors for x in flow.changes)}
        return list(dict.fromkeys(x for f in self.flows for x in f.changes if x not in others))


def _without(equation: Expr, name: str, stated: Stated) -> Expr | None:
    """An equation less a term that is just one species' number, if it has such a term."""
    bare, named = Term(1.0, frozenset({(symbol(name), 1.0)})), dict(stated.named)
    parts = [x if op == "+" else build("neg", x) for op, x in summands(equation, whole=named)]
    for k, part in enumerate(parts):
        if name in part.names and bare in (terms := multiplied_out(part, named)):
            terms.remove(bare)
            return _total([*parts[:k], sum_of(terms), *parts[k + 1 :]])
    return None


def _total(parts: Sequence[Expr]) -> Expr:
    return reduce(lambda a, b: build("+", a, b), parts, ZERO)


def census(problem: Problem) -> Census:
    """How a problem of generations is read as individuals. Raises LvError at too many terms."""
    species, stated = problem.system.species, problem.system.text
    rest, homes, as_written = dict(zip(species, stated.rates, strict=True)), {}, {}
    for name, equation in rest.items():
        counts = (node for node in draws_in([equation]) if node.op in {"poisson", "binomial"})
        if equation.name in {*species} - {name} or any(x.names & {*species} for x in counts):
            as_written[name], rest[name] = equation, ZERO
    for source, home in [*zip(species, species, strict=True), *itertools.permutations(species, 2)]:
        open_to = source not in homes and source in rest[home].names
        if open_to and (less := _without(rest[home], source, stated)) is not None:
            homes[source], rest[home] = home, less
    flows = read_flows(species, replace(stated, rates=tuple(rest.values()))).flows
    return Census(flows, homes, as_written, _survivors(problem, flows, {*homes}))


def _survivors(
    problem: Problem, flows: Sequence[Flow], carried: set[str]
) -> tuple[tuple[str, Flow], ...]:
    """The gains that are fixed shares of a class, outside the class of the young, as in Leslie's.

    The young are the first class that leaves no class's shares adding up to more than 1.
    """
    species, shares = problem.system.species, []
    for flow in (flow for flow in flows if [*flow.changes.values()] == [1]):
        for source in flow.rate.names.intersection(species) - carried:
            share = factor_out(at_means(flow.rate), source)
            with suppress(*MATH_ERRORS):
                if share and share.names.isdisjoint(species):
                    known = problem.named_values | {TIME: 0.0}
                    shares.append((source, flow, evaluate(share, known)))
    for young in species:
        older = [found for found in shares if young not in found[1].changes and found[2] >= 0]
        totals = defaultdict[str, float](float)
        for source, _flow, share_now in older:
            totals[source] += share_now
        if max(totals.values(), default=0.0) <= 1 + 1e-12:
            return tuple((source, flow) for source, flow, _share in older)
    return ()


def _positive(expr: Expr) -> Expr:
    return build("max", expr, ZERO)


class _Counter:
    """Writes the draws of one generation, in units of `size` individuals."""

    def __init__(self, species: Sequence[str], size: float) -> None:
        self._size, self._numbers = number(size), itertools.count()
        self.left = {name: symbol(name) for name in species}  # who has no fate yet
        self.expected = dict(self.left)  # and the mean of that

    def count(self, kind: str, amount: Expr, *others: Expr) -> Expr:
        """A Poisson or binomial draw."""
        args = build("*", self._size, amount), *others
        return build("/", draw(kind, args, "counted", next(self._numbers)), self._size)

    def fate(self, source: str, rate: Expr, each: int = 1) -> Expr:
        """How many times something befalls `each` of those who are left, if its mean is `rate`."""
        wanted, pool = build("*", number(each), rate), self.expected[source]
        chance = build("min", build("/", wanted, build("max", pool, _TRACE)), ONE)
        count = self.count(
            "binomial", build("/", _positive(self.left[source]), number(each)), chance
        )
        self.left[source] = build("-", self.left[source], build("*", number(each), count))
        self.expected[source] = _positive(build("-", pool, wanted))
        return count


def _one_way(flows: Sequence[Flow]) -> Iterator[tuple[Flow, dict[str, int], Expr]]:
    """Each direction of each flow, as its changes and a rate that is never negative."""
    for flow in flows:
        if flow.reversible:
            backward = {name: -n for name, n in flow.changes.items()}
            yield flow, flow.changes, _positive(flow.rate)
            yield flow, backward, _positive(build("neg", flow.rate))
        else:
            yield flow, flow.changes, draw(CHECK, [flow.rate], f"counted {flow.text}")


def counted(problem: Problem, size: float, sigma: float = 0.0) -> dict[str, Expr]:
    """The equations with whole individuals, `size` of them to a unit.

    With `sigma`, a good or a bad year multiplies each species' expected number, as noise does.
    """
    species, found = problem.system.species, census(problem)
    counter, assumed = _Counter(species, size), {flow: x for x, flow in found.survivors}
    young, deaths, moved = (defaultdict[str, list[Expr]](list) for _kind in range(3))
    for flow, changes, rate in _one_way(found.flows):
        losers = [name for name, n in changes.items() if n < 0]
        sources = [x for x, home in found.homes.items() if home in losers]
        sources.sort(key=lambda name: factor_out(flow.rate, name) is None)
        simple = len(changes) == 1 and abs(*changes.values()) == 1
        if flow in assumed and not losers:
            count = counter.fate(assumed[flow], rate)
        elif sources and simple:
            deaths[sources[0]].append(rate)
            continue
        elif sources:
            count = counter.fate(sources[0], rate, -changes[found.homes[sources[0]]])
        elif simple or losers:  # with nobody carried over, a loss only lessens the young
            for name, n in changes.items():
                young[name].append(build("*", number(n), rate))
            continue
        else:
            count = counter.count("poisson", rate)
        for name, n in changes.items():
            moved[name].append(build("*", number(n), count))
    for source, home in found.homes.items():
        dying = _total(deaths[source])
        if deaths[source]:  # deaths past the number that there is fall on the young
            young[home].append(build("min", build("-", counter.expected[source], dying), ZERO))
            moved[home].append(build("neg", counter.fate(source, dying)))
        moved[home].insert(0, symbol(source))
    equations = {}
    for name in species:
        old, new = _total([found.as_written.get(name, ZERO), *moved[name]]), _total(young[name])
        if sigma and not (old.name and name in found.as_written):
            logarithm = draw("normal", [number(-sigma * sigma / 2), number(sigma)], f"year {name}")
            year = Expr("exp", logarithm)
            new = build(
                "+", build("*", year, new), build("*", _positive(build("-", year, ONE)), old)
            )
            old = counter.count("binomial", _positive(old), build("min", year, ONE))
        equations[name] = build("+", old, counter.count("poisson", _positive(new)))
    return equations
