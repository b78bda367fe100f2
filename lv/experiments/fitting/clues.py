"""What the equations, the names and the numbers say about a column being a species."""

from collections.abc import Mapping
from functools import cache

from lv.analysis.ecology import feeding_pairs
from lv.experiments.fitting.feeding import curve, evidence
from lv.experiments.fitting.trends import directions, only_directions
from lv.state.scenario import Scenario
from lv.tables.dataset import Dataset
from lv.tables.vocabulary import PLANT, PREDATOR, PREY, compartment, is_flow, level

CLEAR = 0.25  # the least evidence of feeding worth reporting, as a correlation; less may be chance


class Clues:
    """The clues for one table and one model. Species and columns both go by name.

    `pairs` holds each (prey, predator), and `only` the direction of each species that has but one.
    `eats(prey, predator)` is `feeding.evidence` for two columns, and `moves(column)` its trends.
    """

    def __init__(self, dataset: Dataset, scenario: Scenario) -> None:
        order, series = scenario.system.species, {s.name: s for s in dataset.every_series}
        self.pairs = [(order[i], order[j]) for i, j in feeding_pairs(scenario.problem)]
        self.only = only_directions(scenario)
        curve_of = cache(lambda name: curve(series[name]))
        self.eats = cache(lambda prey, predator: evidence(curve_of(prey), curve_of(predator)))
        self.moves = cache(lambda name: directions(curve_of(name)))
        self._level, self._compartment = cache(level), cache(compartment)
        self._roles = {name: self._role(name) for name in order}
        parts = {q.name: compartment(q.label) or q.name.upper() for q in scenario.model.species}
        self._parts = parts if {"S", "I"} <= set(parts.values()) else {}

    @property
    def exist(self) -> bool:
        """Whether the model gives its species different roles at all."""
        return bool(self.pairs or self.only or self._parts)

    def _role(self, species: str) -> int | None:
        """A species' trophic level in the model; None if it neither eats nor is eaten."""
        eaten = {prey for prey, _predator in self.pairs}
        eaters = {predator for prey, predator in self.pairs if prey == species}
        feeds = any(predator == species for _prey, predator in self.pairs)
        if not eaters:
            return PREDATOR if feeds else None
        return PLANT if not feeds and eaters <= eaten else PREY

    def is_known(self, column: str) -> bool:
        """Whether a column's name is a clue to some species."""
        return self._level(column) is not None or bool(self._parts and self._compartment(column))

    def is_not_a_count(self, column: str) -> bool:
        """Whether, in an epidemic, a column is named as new cases or as their running total."""
        return bool(self._parts) and is_flow(column)

    def is_impossible(self, species: str, column: str) -> bool:
        """Whether the column plainly goes a way that the species cannot."""
        return species in self.only and -self.only[species] in self.moves(column)

    def is_in_step(self, species: str, column: str) -> bool:
        """Whether the species and the column both go one way only, and the same way."""
        return species in self.only and self.moves(column) == {self.only[species]}

    def by_name(self, species: str, column: str) -> float:
        """2 if the column's name suits the species' role, and less the worse it does."""
        if self._parts and (part := self._compartment(column)):
            return 2 if part == self._parts[species] else -2
        if self._level(column) is None or self._roles[species] is None:
            return 0
        return 2 if self._level(column) == self._roles[species] else 0.25

    def name_order(self, prey: str, predator: str) -> int:
        """Positive if two columns' names fit these roles, and negative if they fit the opposite."""
        low, high = self._level(prey), self._level(predator)
        return 0 if low is None or high is None else high - low

    def feeding(self, columns: Mapping[str, str], species: str = "") -> list[tuple[str, str]]:
        """The columns of each feeding pair that has two; with `species`, only its own pairs."""
        pairs = (pair for pair in self.pairs if not species or species in pair)
        return [(columns[a], columns[b]) for a, b in pairs if columns.get(a) and columns.get(b)]
