"""How the user wants a table read."""

from dataclasses import dataclass

from lv.errors import LvError
from lv.i18n import _


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers, where a file can be read in several ways. Empty ones are worked out."""

    decimal: str = ""  # "point" or "comma"
    dates: str = ""  # "dmy" or "mdy"
    encoding: str = ""
    time: str = ""  # the name of the time column
    sheet: str = ""
    series: str = ""  # which of several stacked series, or "all"

    def __post_init__(self) -> None:
        if self.decimal not in {"", "point", "comma"}:
            raise LvError(_("The decimal mark must be point or comma."))
        if self.dates not in {"", "dmy", "mdy"}:
            raise LvError(_("The order of dates must be dmy or mdy."))
