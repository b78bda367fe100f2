"""The numbers in a table's columns, with a record of each cell that could not be read."""

from collections import Counter
from dataclasses import dataclass, field

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import Uncalculated, shown
from lv.tables.dataset import Choice
from lv.tables.layout import Column
from lv.tables.values import Kind, marks, number, which_mark

WHOLE_COLUMN = 0  # in place of a line, for a fault that is in no one cell


@dataclass
class ParsedColumns:
    """All by column: its values, its faults by line, and the question that would mend it.

    A value is None where the cell is missing or faulty.
    """

    values: dict[str, list[float | None]] = field(default_factory=dict)
    faults: dict[str, dict[int, str]] = field(default_factory=dict)
    questions: dict[str, Choice] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def parse_columns(
    columns: list[Column], lines: list[int], mark: str, *, comma_separated: bool
) -> ParsedColumns:
    """Read columns of numbers, and check those of dates. `mark` is the user's answer, or empty."""
    # For each number with a point or a comma in it, the decimal marks that it could have.
    fits = {
        column.name: {
            line: found
            for line, cell, held in zip(lines, column.cells, column.kinds, strict=True)
            if held is Kind.NUMBER is column.holds and (found := marks(cell))
        }
        for column in columns
    }
    votes = Counter(found[0] for own in fits.values() for found in own.values() if len(found) == 1)
    usual = mark or max(votes, key=votes.__getitem__, default="")
    if not usual and comma_separated and any(fits.values()):
        cells = (c for column in columns for c in column.cells if fits[column.name] and marks(c))
        usual = "" if any("," in str(cell) for cell in cells) else "point"
    parsed = ParsedColumns()
    if usual:
        point, comma = _("The decimal mark is a point."), _("The decimal mark is a comma.")
        parsed.notes.append(point if usual == "point" else comma)
    for column in columns:
        own = set(fits[column.name].values())
        faults = parsed.faults[column.name] = _strays(column, lines)
        if column.holds is Kind.DATE:
            continue
        taken = usual or "point"
        if len(own) == 1 == len(only := next(iter(own), ())):
            taken = only[0]  # this column leaves no doubt, whatever the others use
        elif own == {("point", "comma")} and not mark and (not usual or len(votes) > 1):
            first = next(iter(fits[column.name]))
            text = str(column.cells[lines.index(first)])
            faults[WHOLE_COLUMN], parsed.questions[column.name] = which_mark(first, text)
        values = parsed.values[column.name] = [None] * len(lines)
        formula = next((cell for cell in column.cells if isinstance(cell, Uncalculated)), "")
        for i, (line, held) in enumerate(zip(lines, column.kinds, strict=True)):
            # The column's first formula speaks for the rest, as they have one remedy.
            cell = formula if isinstance(column.cells[i], Uncalculated) else column.cells[i]
            try:
                values[i] = number(line, cell, taken) if held is Kind.NUMBER else None
            except LvError as error:
                faults[line] = str(error)
    return parsed


def _strays(column: Column, lines: list[int]) -> dict[int, str]:
    """A sentence on each cell that is neither missing nor of its column's kind."""
    if column.holds is Kind.DATE:
        problem = _("Line {line}: “{value}” in “{name}” is not a date. Correct it or delete it.")
    else:
        problem = _("Line {line}: “{value}” in “{name}” is not a number. Fix it or write NA.")
    return {
        line: problem.format(line=line, value=shown(cell), name=column.name)
        for line, cell, held in zip(lines, column.cells, column.kinds, strict=True)
        if held not in (column.holds, Kind.MISSING)
    }
