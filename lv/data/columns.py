"""Decide which column of a table is which of a model's species, and say why."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from itertools import permutations
from types import MappingProxyType

from lv.analysis.ecology import feeding_pairs
from lv.data.cells import listed, shown
from lv.data.dataset import Dataset
from lv.data.feeding import curve, evidence
from lv.data.vocabulary import PLANT, PREDATOR, PREY, forms, is_extra, level, words
from lv.errors import LvError
from lv.i18n import _
from lv.models.model import Quantity
from lv.state.scenario import Scenario

Pairs = list[tuple[str, str]]  # each (prey, predator)
Evidence = Callable[[str, str], float]  # `feeding.evidence` for two columns, prey first

_CLEAR = 0.25  # the least evidence worth reporting, as a mean correlation; less may be chance
_MAX_TRIALS = 5040  # 7!: every assignment is tried for up to seven species
_MAX_CANDIDATES = 12  # columns considered, those with known names first


def assign_columns(
    dataset: Dataset, scenario: Scenario, given: Mapping[str, str] = MappingProxyType({})
) -> tuple[dict[str, str], list[str]]:
    """The column for each observed species, and sentences on the choice.

    `given` holds the user's own choices, with an empty name for a species that was not observed.
    """
    order = scenario.system.species
    species = {name: q for name in order for q in scenario.model.species if q.name == name}
    series = {one.name: one for one in dataset.series}
    pairs = [(order[i], order[j]) for i, j in feeding_pairs(scenario.problem)]
    curve_of = cache(lambda name: curve(series[name]))
    eats = cache(lambda prey, predator: evidence(curve_of(prey), curve_of(predator)))

    chosen = _given(given, species, list(series))
    named = _by_name([q for q in species.values() if q.name not in chosen], list(series), chosen)
    fixed = {**chosen, **named}
    free = [name for name in series if name not in fixed.values()]
    if any(fixed.values()) or not all(map(is_extra, free)):
        free = [name for name in free if not is_extra(name)]
    guessed = _by_role([name for name in order if name not in fixed], free, fixed, pairs, eats)
    columns = {name: found for name in order if (found := fixed.get(name) or guessed.get(name))}

    notes = []
    for name, quantity in species.items():
        if name not in columns:
            text = _("{species}: not observed.")
        elif name in chosen:
            text = _("{species}: “{column}”, as you chose.")
        elif name in named:
            text = _("{species}: “{column}”, by its name.")
        else:
            text = _reason(name, columns, pairs, eats)
        notes.append(text.format(species=quantity.title, column=columns.get(name)))
    notes += _doubts(columns, pairs, eats)
    if unused := [name for name in series if name not in columns.values()]:
        notes.append(_("Not used: {names}.", names=listed(unused)))
    return columns, notes


def _given(
    given: Mapping[str, str], species: Mapping[str, Quantity], headers: list[str]
) -> dict[str, str]:
    """The user's choices, checked, and by the species' own names."""
    aliases = {text: q.name for q in species.values() for text in (q.label, q.title) if text}
    aliases |= {name: name for name in species}
    chosen = {}
    for key, header in given.items():
        alias, column = _match(key, list(aliases)[::-1]), _match(header, headers)
        if not alias:
            problem = _("This model has no species “{name}”. It has: {choices}.")
            raise LvError(problem.format(name=shown(key), choices=", ".join(species)))
        if header.strip() and not column:
            problem = _("There is no column “{name}”. Choose from: {choices}.")
            raise LvError(problem.format(name=shown(header), choices=listed(headers, 100)))
        chosen[aliases[alias]] = column
    taken = [column for column in chosen.values() if column]
    if len(set(taken)) < len(taken):
        raise LvError(_("One column is given to two species. Choose another for one of them."))
    return chosen


def _match(text: str, choices: list[str]) -> str:
    """The choice that a text names, ignoring case unless it matches exactly; or else nothing."""
    loose = (choice for choice in choices if choice.casefold() == text.strip().casefold())
    return text if text in choices else next(loose, "")


def _by_name(
    species: list[Quantity], headers: list[str], chosen: Mapping[str, str]
) -> dict[str, str]:
    """The columns that bear a species' label or symbol. Labels are surer: “P” could be prey."""

    def has_label(quantity: Quantity, header: str) -> bool:
        found = {form for word in words(header) for form in forms(word)}
        labels = (words(quantity.label), words(quantity.title) if quantity.label else [])
        return any(label and all(forms(word) & found for word in label) for label in labels)

    tests: list[Callable[[Quantity, str], bool]] = [
        lambda q, header: has_label(q, header) and not is_extra(header),
        lambda q, header: header.partition("(")[0].strip() == q.name,
        lambda q, header: words(header.partition("(")[0]) == words(q.name),
    ]
    named: dict[str, str] = {}
    for test in tests:
        for quantity in species:
            free = [h for h in headers if h not in (*chosen.values(), *named.values())]
            if quantity.name not in named and (match := [h for h in free if test(quantity, h)]):
                named[quantity.name] = match[0]
    return named


def _role(species: str, pairs: Pairs) -> int | None:
    """A species' trophic level in the model; None if it neither eats nor is eaten."""
    eaten = {prey for prey, _predator in pairs}
    eaters = {predator for prey, predator in pairs if prey == species}
    feeds = any(predator == species for _prey, predator in pairs)
    if not eaters:
        return PREDATOR if feeds else None
    return PLANT if not feeds and eaters <= eaten else PREY


def _observed(columns: Mapping[str, str], pairs: Pairs) -> Pairs:
    """The columns of each feeding pair of which both species have one."""
    return [(columns[a], columns[b]) for a, b in pairs if columns.get(a) and columns.get(b)]


def _by_role(
    species: list[str], free: list[str], fixed: Mapping[str, str], pairs: Pairs, eats: Evidence
) -> dict[str, str]:
    """Columns for species by who eats whom: what best suits the names, the data, then the order."""
    levels = {name: level(name) for name in (*free, *fixed.values())}
    roles = {name: _role(name, pairs) for name in species}
    pool = sorted(free, key=lambda name: levels[name] is None)[:_MAX_CANDIDATES]
    while len(pool) > len(species) and math.perm(len(pool), len(species)) > _MAX_TRIALS:
        pool.pop()
    pool = sorted(pool, key=free.index) + [""] * (len(species) - len(pool))
    if not pairs or math.perm(len(pool), len(species)) > _MAX_TRIALS:
        return dict(zip(species, free, strict=False))

    def merit(trial: dict[str, str]) -> tuple[float, float]:
        names = data = 0.0
        for name, column in trial.items():
            if levels.get(column) is not None and roles[name] is not None:
                names += 2 if levels[column] == roles[name] else 0.25
        for prey, predator in _observed({**fixed, **trial}, pairs):
            low, high = levels[prey], levels[predator]
            if low is not None and high is not None and low != high:
                names += 2 if low < high else -4
            if abs(found := eats(prey, predator)) >= _CLEAR:
                data += found
        return names, data

    trials = (dict(zip(species, trial, strict=True)) for trial in permutations(pool, len(species)))
    return max(trials, key=merit)


def _reason(species: str, columns: Mapping[str, str], pairs: Pairs, eats: Evidence) -> str:
    """The message that says on what grounds a species' column was guessed."""
    own = _observed(columns, [pair for pair in pairs if species in pair])
    place, role = level(columns[species]), _role(species, pairs)
    by_name = (place is not None and place == role) or any(_name_order(*p) > 0 for p in own)
    by_data = any(eats(*pair) >= _CLEAR for pair in own)
    if by_name and by_data:
        return _("{species}: “{column}”, by its name and by how the numbers rise and fall.")
    if by_name:
        return _("{species}: “{column}”, by its name.")
    if by_data:
        return _("{species}: “{column}”, by how the numbers rise and fall.")
    return _("{species}: “{column}”, only by the order of the columns left. Check this.")


def _name_order(prey: str, predator: str) -> int:
    """Positive if the names fit these roles, and negative if they fit the opposite ones."""
    low, high = level(prey), level(predator)
    return 0 if low is None or high is None else high - low


def _doubts(columns: Mapping[str, str], pairs: Pairs, eats: Evidence) -> list[str]:
    """A warning for each feeding pair whose columns look the wrong way round."""
    notes = []
    for prey, predator in _observed(columns, pairs):
        if eats(prey, predator) <= -_CLEAR:
            text = _("But the numbers suggest that “{prey}” eats “{predator}”. Check the columns.")
        elif _name_order(prey, predator) < 0:
            text = _("But the names suggest that “{prey}” eats “{predator}”. Check the columns.")
        else:
            continue
        notes.append(text.format(prey=prey, predator=predator))
    return notes
