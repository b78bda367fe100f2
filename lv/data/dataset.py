"""A table once it has been read, and its columns once they have been given to species."""

from collections.abc import Mapping
from dataclasses import dataclass

from lv.errors import LvError
from lv.i18n import _
from lv.state.scenario import Scenario


@dataclass(frozen=True)
class Series:
    """One column's values in order of time. Times may repeat; missing values are left out."""

    name: str
    times: tuple[float, ...]
    values: tuple[float, ...]
    rows: tuple[int, ...] = ()  # which row of the table each came from


@dataclass(frozen=True)
class Dataset:
    """A table as read: series with distinct names, and `notes` on how it was read."""

    title: str
    time_name: str
    series: tuple[Series, ...]
    notes: tuple[str, ...] = ()
    time_choices: tuple[str, ...] = ()  # the columns that could be the time instead
    sheets: tuple[str, ...] = ()  # of a workbook


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers, where a file can be read in several ways. Empty ones are worked out."""

    decimal: str = ""  # "point" or "comma"
    dates: str = ""  # "dmy" or "mdy"
    encoding: str = ""
    time: str = ""  # the name of the time column
    sheet: str = ""


class AmbiguousError(LvError):
    """A file that needs one of the `ReadOptions`. `answers` are its values, with labels."""

    def __init__(
        self, message: str, option: str = "", answers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.option = option
        self.answers = dict(answers or {})


@dataclass(frozen=True)
class Observations:
    """A series for each of a model's species, or None for one that was not observed."""

    series: tuple[Series | None, ...]
    time_name: str

    @staticmethod
    def of(dataset: Dataset, scenario: Scenario, columns: Mapping[str, str]) -> "Observations":
        """Take series from a dataset, given the column's name for each observed species."""
        by_name = {series.name: series for series in dataset.series}
        chosen = tuple(by_name.get(columns.get(species, "")) for species in scenario.system.species)
        names = [series.name for series in chosen if series]
        if not names:
            raise LvError(_("No column is given to a species. Choose at least one."))
        if len(set(names)) < len(names):
            raise LvError(_("One column is given to two species. Choose another for one of them."))
        return Observations(chosen, dataset.time_name)

    @property
    def observed(self) -> list[tuple[int, Series]]:
        """The series that there are, each with its species' index."""
        return [(i, series) for i, series in enumerate(self.series) if series]

    @property
    def origin(self) -> float:
        """The first time in the data, which is t = 0 in the model."""
        return min(series.times[0] for _i, series in self.observed)

    @property
    def span(self) -> float:
        """The time from the first observation to the last."""
        return max(series.times[-1] for _i, series in self.observed) - self.origin

    @property
    def rows(self) -> int:
        """How many of the table's rows are used."""
        return len({row for _i, s in self.observed for row in s.rows or range(len(s.times))})
