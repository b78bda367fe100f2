"""What a model's equations mean on a map: who hunts whom, and the rates within a patch."""

from functools import lru_cache

from lv.compiler.formulas import Formulas
from lv.dynamics.continuous import Continuous
from lv.dynamics.generations import Generations
from lv.dynamics.problem import Problem
from lv.dynamics.reactions import Reaction, reactions
from lv.dynamics.system import System
from lv.equations.algebra import build, factor_out, substitute
from lv.equations.terms import MAX_TERMS
from lv.equations.tree import ONE, ZERO, Expr, number, symbol
from lv.errors import LvError
from lv.i18n import _
from lv.solvers.interruptions import check_timing

_TRACE = number(1e-30)  # in place of nobody, so that a ratio such as N/(N + P) has a value
_LARGEST_GROUP = 4  # of one species, in a term such as N^4
_MIXING, _UNIT = symbol("the mixing"), symbol("one individual")  # no typed name has a space


def check_landscape(problem: Problem, mode: str) -> None:
    """Refuse a problem that cannot be put on this kind of map, and say why."""
    system = problem.system
    if isinstance(system, Generations):
        raise LvError(
            _(
                "Generations have no landscape: movement on the map goes on all the time, and "
                "these equations give only one census a generation."
            )
        )
    if system.delays:
        raise LvError(
            _(
                "A delay has no landscape: the equations do not say where the animals were at "
                "the earlier time."
            )
        )
    if any(event.kind == "when" for event in problem.events):
        raise LvError(
            _(
                "An event with “when” has no landscape: its condition can hold in one patch and "
                "not in the next. Use “at” or “every”."
            )
        )
    check_timing(problem)
    if mode == "individuals" and system.signed:
        raise LvError(_("Variables that can be negative are not individuals. Use densities."))
    if mode == "individuals" and not _events(system):
        text = _("Individuals need from 1 to {n} kinds of event in the equations. Use densities.")
        raise LvError(text.format(n=MAX_TERMS))


def _events(system: System) -> tuple[Reaction, ...]:
    try:
        return reactions(system)
    except LvError:
        return ()


@lru_cache(maxsize=8)
def hunters(system: System) -> tuple[int | None, ...]:
    """For each reaction that is a catch or an infection, the species that gains by it."""
    events, names = _events(system), system.species

    def hunts(hunter: int, event: Reaction) -> bool:
        if event.loses is None or event.loses == hunter or names[hunter] not in event.rate.names:
            return False
        return any(e.gains == hunter and names[event.loses] in e.rate.names for e in events)

    return tuple(next((j for j in range(system.size) if hunts(j, e)), None) for e in events)


def catches(system: System) -> tuple[bool, ...]:
    """For each reaction, whether it is a catch.

    One that turns the victim into a hunter could be an infection. It is a catch if the victims
    breed, or live by catching others, and never come from the hunters.
    """
    events, names = _events(system), system.species
    attacks = {e: j for e, j in zip(events, hunters(system), strict=True) if j is not None}
    found = {event for event in attacks if event.gains is None}

    def is_prey(victim: int | None, hunter: int) -> bool:
        sources = [e for e in events if e.gains == victim]
        return all(names[hunter] not in e.rate.names for e in sources) and any(
            e in found or (e.loses is None and owner(system, e) == victim) for e in sources
        )

    for _level in names:  # up a food chain
        found.update([event for event, hunter in attacks.items() if is_prey(event.loses, hunter)])
    return tuple(event in found for event in events)


def usual_reserve(system: System) -> str:
    """What a reserve shuts out unless told otherwise: the first hunter, or else the last loss."""
    if found := [hunter for hunter in hunters(system) if hunter is not None]:
        return system.species[found[0]]
    events = _events(system)
    for event in reversed(events):
        others = {name for e in events if e is not event for name in e.rate.names}
        for name in system.parameters if event.loses is not None else ():
            if name not in others and factor_out(event.rate, name):
                return name
    return ""


def _power(rate: Expr, name: str) -> int:
    """How many times a species is a factor of a rate."""
    count = 0
    while count < _LARGEST_GROUP and (rest := factor_out(rate, name)) and rest != ZERO:
        rate, count = rest, count + 1
    return count


def owner(system: System, event: Reaction) -> int | None:
    """The species to whose individuals an event happens. None if it needs nobody."""
    if event.loses is not None and _power(event.rate, system.species[event.loses]):
        return event.loses
    present = [i for i, name in enumerate(system.species) if _power(event.rate, name)]
    if event.gains is None:
        return event.loses
    return (
        event.gains
        if event.gains in present
        else event.loses
        if event.loses is not None
        else next(iter(present), None)
    )


@lru_cache(maxsize=8)
def patch_rates(system: System, *, mixed: bool) -> tuple[System, tuple[Expr, ...]]:
    """Each reaction's rate in one patch, after the system whose names they use.

    That has further parameters: the mixing, the population that one individual stands for, and each
    species' mean. An individual feels its own patch, or with mixing partly the whole map. It does
    not meet itself, so N^2 counts pairs.
    """
    means = [symbol(f"mean {i}") for i in range(system.size)]
    local = build("-", ONE, _MIXING) if mixed else ONE
    felt = {}
    for name, mean in zip(system.species, means, strict=True):
        far = build("*", _MIXING, mean) if mixed else ZERO
        felt[name] = build("+", build("+", build("*", local, symbol(name)), far), _TRACE)
    rates = []
    for event in reactions(system):
        rate = substitute(event.rate, felt)
        for name in system.species:
            for others in range(1, _power(event.rate, name)):
                taken = build("/", build("*", build("*", local, _UNIT), number(others)), felt[name])
                rate = build("*", rate, build("max", build("-", ONE, taken), ZERO))
        if (i := owner(system, event)) is not None:
            name = system.species[i]
            rate = build("*", rate, build("/", symbol(name), felt[name]))
        rates.append(rate)
    parameters = (*system.parameters, *(x.name for x in (_MIXING, _UNIT, *means)))
    return Continuous(system.species, parameters, system.changes), tuple(rates)


@lru_cache(maxsize=8)
def field_rates(system: System) -> Formulas:
    """The rates of change in many patches at once."""
    species = () if system.signed else system.species
    return Formulas(system, [_for_empty_patches(x, species) for x in system.changes], repeated=True)


def _for_empty_patches(expr: Expr, species: tuple[str, ...]) -> Expr:
    """With a trace in each divisor and logarithm that is zero there, as in N ln(K/N)."""
    if expr.name or expr.names.isdisjoint(species):
        return expr
    *others, last = (_for_empty_patches(arg, species) for arg in expr.args)
    if expr.op in {"/", "ln", "log10"} and substitute(last, dict.fromkeys(species, ZERO)) == ZERO:
        last = substitute(last, {name: build("+", symbol(name), _TRACE) for name in species})
    return Expr(expr.op, *others, last)
