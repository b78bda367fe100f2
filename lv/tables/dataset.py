"""A table once it has been read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NoReturn

from lv.errors import LvError
from lv.i18n import _

_MOST_FAULTS = 10  # named in one message


@dataclass(frozen=True)
class Series:
    """One column's values in order of time. Times may repeat; missing values are left out."""

    name: str
    times: tuple[float, ...]
    values: tuple[float, ...]
    rows: tuple[int, ...] = ()  # which row of the table each came from

    @property
    def first(self) -> float:
        """The value at the earliest time, or their mean if there are several."""
        values = self.values[: self.times.count(self.times[0])]
        return sum(values) / len(values)


@dataclass(frozen=True)
class Choice:
    """The answers, as (value, label), that one of the `ReadOptions` may have for some file."""

    option: str
    answers: tuple[tuple[str, str], ...]
    taken: str = ""


@dataclass(frozen=True)
class Faulty:
    """A column that could not be read in full. That is an error only if a species needs it."""

    series: Series  # the values that could be read
    faults: tuple[str, ...]  # a sentence on each of the others
    place: int = 0  # among the sound and the faulty series, in the table's order
    question: Choice | None = None  # if an answer would mend it


@dataclass(frozen=True)
class Dataset:
    """A table as read: series with distinct names, and `notes` on how it was read."""

    title: str
    time_name: str
    series: tuple[Series, ...]
    notes: tuple[str, ...] = ()
    time_choices: tuple[str, ...] = ()  # the columns that could be the time instead
    sheets: tuple[str, ...] = ()  # of a workbook
    faulty: tuple[Faulty, ...] = ()
    guesses: tuple[Choice, ...] = ()  # other ways to read the file
    warnings: tuple[str, ...] = ()  # those of the notes that a fit repeats
    first_time: float | None = None  # of any row, with or without counts
    one_species: bool = False  # the series are one count, at several sites or in several runs

    @property
    def every_series(self) -> list[Series]:
        """The sound and the faulty series, in the table's order."""
        found = list(self.series)
        for column in self.faulty:
            found.insert(column.place, column.series)
        return found


class AmbiguousError(LvError):
    """A file that needs one of the `ReadOptions`. `answers` are its values, with labels."""

    def __init__(
        self, message: str, option: str = "", answers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.option = option
        self.answers = dict(answers or {})


def refuse(faults: Sequence[str], question: Choice | None = None) -> NoReturn:
    """Raise one error that names all of a table's faults, up to a screenful."""
    faults = list(dict.fromkeys(faults))
    text = " ".join(faults[:_MOST_FAULTS])
    if more := len(faults[_MOST_FAULTS:]):
        text += " " + _("Further faults: {count}.", count=more)
    if question:
        raise AmbiguousError(text, question.option, dict(question.answers))
    raise LvError(text)
