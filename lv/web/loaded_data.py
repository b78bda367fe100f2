"""The data on the page, and which column goes with which species. Needs no browser."""

from collections.abc import Mapping
from dataclasses import dataclass

from lv.data.columns import assign_columns
from lv.data.dataset import Dataset, Observations
from lv.models.model import Model
from lv.state.scenario import Scenario


@dataclass(frozen=True, eq=False)
class LoadedData:
    """A table, read against one model."""

    dataset: Dataset
    model: Model
    columns: dict[str, str]  # by species
    reasons: list[str]
    observations: Observations | None  # None if no column is given to a species

    @staticmethod
    def of(
        dataset: Dataset, scenario: Scenario, given: Mapping[str, str] | None = None
    ) -> "LoadedData":
        """Read a table against a scenario, working out the columns that are not `given`."""
        columns, reasons = assign_columns(dataset, scenario, given or {})
        matched = any(columns.values())
        observations = Observations.of(dataset, scenario, columns) if matched else None
        return LoadedData(dataset, scenario.model, columns, reasons, observations)

    def following(self, scenario: Scenario) -> "LoadedData":
        """This data read against a scenario's model. The same species keep their columns."""
        if scenario.model == self.model:
            return self
        species = scenario.system.species
        if species == tuple(q.name for q in self.model.species):
            return LoadedData.of(self.dataset, scenario, dict.fromkeys(species, "") | self.columns)
        # A model with another number of species is about something else, until the user says so.
        if len(species) != len(self.model.species):
            return LoadedData(self.dataset, scenario.model, {}, [], None)
        return LoadedData.of(self.dataset, scenario)
