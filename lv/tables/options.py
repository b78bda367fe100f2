"""How the user wants a table read."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers, where a file can be read in several ways. Empty ones are worked out."""

    decimal: str = ""  # "point" or "comma"
    dates: str = ""  # "dmy" or "mdy"
    encoding: str = ""
    time: str = ""  # the name of the time column
    sheet: str = ""
    series: str = ""  # which of several stacked series, or "all"
