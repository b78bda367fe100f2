"""Take one of the several series that a file holds."""

from collections.abc import Iterable
from typing import NamedTuple

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import listed, match, shown
from lv.tables.dataset import Choice

ALL = "all"  # the answer that pools them
JOIN = " / "  # between the labels in a series' name
MAX_SERIES = 30_000  # each is an entry of a menu


class Pick(NamedTuple):
    """The series on offer, and a note. None is taken where each is read as a column."""

    choice: Choice
    note: str
    guess: bool  # whether nobody chose


def pick(
    name: str, members: Iterable[str], wanted: str, default: str = "", *, can_pool: bool = True
) -> Pick:
    """Take the `wanted` one of the `members`, or else the `default`, or else the first.

    `name` is that of the columns that tell them apart. One label is enough if only one has it.
    """
    names = [member for member in dict.fromkeys(members) if member]
    if len(names) > MAX_SERIES:
        raise LvError(_("There are more than {limit} series. Keep fewer.", limit=MAX_SERIES))
    answers = {x: f"{name} {x}".strip() if x[0].isdigit() else x for x in names}
    if can_pool:
        answers[ALL] = _("All, pooled")
    taken = match(wanted, answers) if wanted else default or names[0]
    if not taken:
        near = [x for x in names if wanted.strip().casefold() in x.casefold()]
        labelled = [x for x in near if match(wanted, x.split(JOIN))]
        if len(labelled) != 1:
            problem = _("There is no series “{name}”. Choose from: {choices}.")
            raise LvError(problem.format(name=shown(wanted), choices=listed(near or [*answers])))
        taken = labelled[0]
    if name:
        found = _("{count} series are stacked, told apart by “{name}”.")
    else:
        found = _("{count} series are stacked, as the time starts again.")
    used = _("All are pooled.") if taken == ALL else _("Only “{name}” is used.", name=taken)
    note = f"{found.format(count=len(names), name=name)} {used}"
    return Pick(Choice("series", (*answers.items(),), taken), note, not wanted)


def as_columns(name: str, picked: Pick) -> Pick:
    """A choice of series in which each is read as a column of one species' counts."""
    note = _("The series stacked by “{name}” are read as separate columns.", name=name)
    return Pick(Choice("series", picked.choice.answers), note, guess=True)
