"""Decide which column of a table is which of a model's species, and say why."""

import math
from collections.abc import Callable, Mapping
from itertools import permutations
from types import MappingProxyType

from lv.equations.names import pretty
from lv.errors import LvError
from lv.experiments.fitting.clues import CLEAR, Clues
from lv.experiments.fitting.trends import FALLS
from lv.i18n import _
from lv.models.model import Quantity
from lv.state.scenario import Scenario
from lv.tables.cells import listed, shown
from lv.tables.dataset import Dataset, Series
from lv.tables.vocabulary import forms, is_extra, words

_MAX_TRIALS = 5040  # 7!: every assignment is tried for up to seven species
_MAX_CANDIDATES = 12  # columns considered, those with known names first
_IN_STEP = 0.5  # what a shared trend counts for, beside correlations of feeding
_NEGATIVE = 0.2  # with a greater share of negative values, a column is an index and not a slip


def assign_columns(
    dataset: Dataset, scenario: Scenario, given: Mapping[str, str] = MappingProxyType({})
) -> tuple[dict[str, str], list[str]]:
    """The column for each observed species, and sentences on the choice.

    `given` holds the user's own choices, with an empty name for a species that was not observed.
    """
    order = scenario.system.species
    species = {name: q for name in order for q in scenario.model.species if q.name == name}
    series = {one.name: one for one in dataset.every_series}
    clues = Clues(dataset, scenario)
    constant = [one.name for one in dataset.series if len(set(one.values)) == 1 < len(one.values)]
    varying = [name for name in series if name not in constant]

    chosen = _given(given, species, list(series))
    named = _by_name([q for q in species.values() if q.name not in chosen], varying, chosen)
    fixed = {**chosen, **named}
    free = [name for name in varying if name not in fixed.values()]
    likely = [n for n in free if _may_be_counts(series[n], clues, signed=scenario.system.signed)]
    if dataset.one_species:
        free = [] if any(fixed.values()) else free[:1]
    elif likely or any(fixed.values()) or any(map(clues.is_known, constant)):
        free = likely
    guessed = _by_role([name for name in order if name not in fixed], free, fixed, clues)
    columns = {name: found for name in order if (found := fixed.get(name) or guessed.get(name))}

    notes = []
    for name, quantity in species.items():
        if name in chosen and name in columns:
            text = _("{species}: “{column}”, as you chose.")
        elif name in named:
            text = _("{species}: “{column}”, by its name.")
        elif name in columns:
            text = _reason(name, columns, clues)
        else:
            spare = [] if name in chosen else [n for n in free if n not in columns.values()]
            text = _why_unobserved(name, spare, clues)
        notes.append(text.format(species=quantity.title, column=columns.get(name)))
    notes += _doubts(columns, clues)
    if left := [name for name in constant if name not in columns.values()]:
        notes.append(_("Not used, as they never change: {names}.", names=listed(left)))
    if unused := [name for name in varying if name not in columns.values()]:
        notes.append(_("Not used: {names}.", names=listed(unused)))
    return columns, notes


def _may_be_counts(series: Series, clues: Clues, *, signed: bool) -> bool:
    """Whether neither its name nor its signs rule a column out as a population."""
    negative = sum(x < 0 for x in series.values) > _NEGATIVE * len(series.values)
    return not is_extra(series.name) and (signed or not negative or clues.is_known(series.name))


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


def _by_role(
    species: list[str], free: list[str], fixed: Mapping[str, str], clues: Clues
) -> dict[str, str]:
    """Columns for species by their roles: what best suits the names, the data, then the order.

    A species is left without a column rather than given one that it could not follow.
    """
    pool = sorted(free, key=lambda name: not clues.is_known(name))[:_MAX_CANDIDATES]
    while len(pool) > len(species) and math.perm(len(pool), len(species)) > _MAX_TRIALS:
        pool.pop()
    pool = sorted(pool, key=free.index) + [""] * (len(species) - len(pool))
    in_order = dict(zip(species, free, strict=False))
    if not clues.exist or math.perm(len(pool), len(species)) > _MAX_TRIALS:
        return in_order
    barred = {
        (name, column)
        for name in species
        for column in pool
        if not column or clues.is_impossible(name, column) or clues.by_name(name, column) < 0
    }

    def merit(trial: dict[str, str]) -> tuple[float, int, float, int]:
        names = sum(clues.by_name(*pair) for pair in trial.items())
        data = sum(_IN_STEP for pair in trial.items() if clues.is_in_step(*pair))
        for prey, predator in clues.feeding({**fixed, **trial}):
            if order := clues.name_order(prey, predator):
                names += 2 if order > 0 else -4
            if abs(found := clues.eats(prey, predator)) >= CLEAR:
                data += found
        return names, len(trial), data, -sum(map(pool.index, trial.values()))

    trials = (
        dict(pair for pair in zip(species, trial, strict=True) if pair not in barred)
        for trial in permutations(pool, len(species))
    )
    # With nothing else to fit, a column that does not suit is used, and doubted in a note.
    return max(trials, key=merit) or ({} if any(fixed.values()) else in_order)


def _reason(species: str, columns: Mapping[str, str], clues: Clues) -> str:
    """The message that says on what grounds a species' column was guessed."""
    own, column = clues.feeding(columns, species), columns[species]
    by_name = clues.by_name(species, column) > 1 or any(clues.name_order(*p) > 0 for p in own)
    by_data = any(clues.eats(*pair) >= CLEAR for pair in own) or (
        not clues.is_impossible(species, column)
        and any(clues.is_impossible(other, column) for other in clues.only)
    )
    if by_name and by_data:
        return _("{species}: “{column}”, by its name and by how the numbers rise and fall.")
    if by_name:
        return _("{species}: “{column}”, by its name.")
    if by_data:
        return _("{species}: “{column}”, by how the numbers rise and fall.")
    return _("{species}: “{column}”, only by the order of the columns left. Check this.")


def _why_unobserved(species: str, spare: list[str], clues: Clues) -> str:
    """The message for a species without a column. `spare` are the columns that no species got."""
    if not spare or not all(clues.is_impossible(species, column) for column in spare):
        return _("{species}: not observed.")
    if clues.only[species] == FALLS:
        return _("{species}: not observed. It cannot rise, and every column left does.")
    return _("{species}: not observed. It cannot fall, and every column left does.")


def _doubts(columns: Mapping[str, str], clues: Clues) -> list[str]:
    """A warning for each column that its species could not follow, and each reversed pair."""
    notes = []
    for name, column in columns.items():
        if clues.is_impossible(name, column):
            rises = _(
                "But “{column}” rises, and in this model {species} cannot. Check the columns."
            )
            falls = _(
                "But “{column}” falls, and in this model {species} cannot. Check the columns."
            )
            text = rises if clues.only[name] == FALLS else falls
            notes.append(text.format(column=column, species=pretty(name)))
        if clues.is_not_a_count(column):
            text = _("But “{column}” may be new cases or a total, not the number at each time.")
            notes.append(text.format(column=column))
    for prey, predator in clues.feeding(columns):
        if clues.eats(prey, predator) <= -CLEAR:
            text = _("But the numbers suggest that “{prey}” eats “{predator}”. Check the columns.")
        elif clues.name_order(prey, predator) < 0:
            text = _("But the names suggest that “{prey}” eats “{predator}”. Check the columns.")
        else:
            continue
        notes.append(text.format(prey=prey, predator=predator))
    return notes
