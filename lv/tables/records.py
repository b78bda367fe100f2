"""Real data that comes with lv."""

from lv.i18n import _
from lv.tables.dataset import Dataset, Series

_YEARS = tuple(map(float, range(1900, 1921)))
_HARE = (
    "30 47.2 70.2 77.4 36.3 20.6 18.1 21.4 22 25.4 27.1 "
    "40.3 57 76.6 52.3 19.5 11.2 7.6 14.6 16.2 24.7"
)
_LYNX = "4 6.1 9.8 35.2 59.4 41.7 19 13 8.3 9.1 7.4 8 12.3 19.5 45.7 51.1 29.7 15.8 9.7 10.1 8.6"


def hare_and_lynx() -> Dataset:
    """The Hudson's Bay Company's hare and lynx pelts, in thousands, from 1900 to 1920."""
    columns = {_("Hare"): _HARE, _("Lynx"): _LYNX}
    series = tuple(
        Series(name, _YEARS, tuple(map(float, text.split()))) for name, text in columns.items()
    )
    credit = _(
        "Thousands of pelts traded by the Hudson's Bay Company, from the table in the Scientific "
        "Python Lectures (CC BY 4.0). Pelts are only a rough guide to populations."
    )
    return Dataset(_("Hare and lynx"), _("Year"), series, (credit,))
