"""Find the header and the body of a table among titles, units, comments and totals."""

from collections import Counter
from dataclasses import dataclass
from functools import cache

from lv.data.cells import Cell, Row, check_size, shown
from lv.data.values import VALUES, Kind, kind
from lv.data.vocabulary import is_time, is_unit
from lv.errors import LvError
from lv.i18n import _

MAX_NAME = 60  # characters kept of a column's name, so that it fits a legend or a message
_HEADER_ROWS = 4  # how far above the numbers the names may be
_SPARE_ROWS = 20  # so that a header does not count against the limit


@dataclass(frozen=True)
class Column:
    """A column of the body. `header` is as typed, and may be empty or the same as another."""

    name: str
    header: str
    cells: list[Cell]
    kinds: list[Kind]
    holds: Kind


@dataclass(frozen=True)
class Table:
    """The columns that are not empty, the line of each row, and notes on what was left out."""

    columns: list[Column]
    lines: list[int]
    notes: list[str]


def unique(names: list[str]) -> list[str]:
    """The names made distinct, by a number after each that has come before."""
    taken: list[str] = []
    for name in names:
        fresh, count = name, 1
        while fresh in taken or (count > 1 and fresh in names):
            count += 1
            fresh = f"{name} ({count})"
        taken.append(fresh)
    return taken


def find_table(every_row: list[Row], separator: str) -> Table:
    """Pick the header and the body out of a file's rows. The separator is empty for a sheet."""
    filled = [row for row in every_row if row.comment or any(cell != "" for cell in row.cells)]
    rows = [row for row in filled if not row.comment]
    if not rows:
        raise LvError(_("There is no data here. Give a column of times and one for each species."))
    width = max(map(_width, rows if separator != " " else rows[len(rows) // 2 :][:1]))
    check_size(len(rows) - _SPARE_ROWS, width)
    notes = []
    empty, comments = len(every_row) - len(filled), [row for row in filled if row.comment]
    if _runs_across(rows):
        rows = [Row(j + 1, [row.at(j) for row in rows]) for j in range(width)]
        comments = [Row(row.line, [], comment=True) for row in comments]
        notes.append(_("Time runs across the table, so its columns are read as lines."))
    known = cache(kind)
    kinds = [[known(cell) for cell in row.cells[: _width(row)]] for row in rows]
    numeric, start, end = _body(rows, kinds)
    body = rows[start:end]
    check_size(len(body))
    header = _header(rows[:start], comments, body, numeric, separator)
    names = [shown(cell, MAX_NAME) for cell in header.cells] if header else []
    kept = [i for i in range(start, end) if not header or rows[i].cells != header.cells]
    repeats, body = len(body) - len(kept), [rows[i] for i in kept]
    if header and is_time(names[0]) and _has_row_names(body, len(names)):
        names.insert(0, "")
    _check_widths(body, len(names), separator)
    notes.append(
        _("The names are on line {line}.", line=header.line) if header else _("There is no header.")
    )
    in_comment = bool(header and header.comment)
    skipped = [
        (_("Title or unit rows skipped: {count}."), start - (bool(header) and not in_comment)),
        (_("Comment lines skipped: {count}."), len(comments) - in_comment),
        (_("Empty rows skipped: {count}."), empty),
        (_("Repeats of the header skipped: {count}."), repeats),
    ]
    notes += [text.format(count=count) for text, count in skipped if count]
    if below := rows[end:]:
        first = shown(next(cell for cell in below[0].cells if cell != ""))
        text = _("Rows skipped below the table, from “{first}” on: {count}.")
        notes.append(text.format(first=first, count=len(below)))
    above = next((row for row in rows[:start][::-1] if header and row.line < header.line), None)
    columns = _columns(body, [kinds[i] for i in kept], names, above)
    return Table(columns, [row.line for row in body], notes)


def _width(row: Row) -> int:
    """The number of cells up to the last that is not empty."""
    width = len(row.cells)
    while width and row.cells[width - 1] == "":
        width -= 1
    return width


def _runs_across(rows: list[Row]) -> bool:
    """Whether the table is transposed: times along the top, and a name at the start of each row."""
    top = rows[0].cells[: _width(rows[0])]
    return (
        len(top) > 3
        and is_time(shown(top[0]))
        and all(kind(cell) in VALUES for cell in top[1:])
        and all(kind(row.at(0)) is Kind.WORD for row in rows)
    )


def _body(rows: list[Row], kinds: list[list[Kind]]) -> tuple[list[int], int, int]:
    """The columns of numbers or dates, and where the rows of data start and end."""
    counts = [row.count(Kind.NUMBER) + row.count(Kind.DATE) for row in kinds]
    if not any(counts):
        raise LvError(_("No numbers were found. Give a column of times and one for each species."))
    full = [i for i, count in enumerate(counts) if count >= min(2, max(counts))]
    sample = full[:: len(full) // 200 + 1]  # at most 200 rows, evenly spread
    tally = Counter((j, k) for i in sample for j, k in enumerate(kinds[i]))
    values = {j: tally[j, Kind.NUMBER] + tally[j, Kind.DATE] for j, _kind in tally}
    numeric = sorted(j for j, n in values.items() if n and n >= tally[j, Kind.WORD])
    usual = [j for j in numeric if 2 * values[j] >= len(sample)] or numeric

    def held(i: int) -> list[Kind]:
        return [kinds[i][j] if j < len(kinds[i]) else Kind.MISSING for j in usual]

    clean = [i for i in full if Kind.WORD not in (row := held(i)) and set(row) - {Kind.MISSING}]
    if not clean:
        raise LvError(_("The numbers do not line up in columns. Save the table as CSV."))

    def is_data(i: int) -> bool:
        """A mistyped row must be reported, and not pass for a title or a total."""
        first, *rest = held(i)
        mistyped = shown(rows[i].at(usual[0]))[:1].isdigit() and any(k in VALUES for k in rest)
        return first in VALUES or mistyped

    def is_under_header(i: int) -> bool:
        rest = held(i)[1:]
        return i > 0 and bool(rest) and set(rest) <= set(VALUES) and Kind.WORD in held(i - 1)[1:]

    start, end = clean[0], clean[-1] + 1
    while start and (is_data(start - 1) or is_under_header(start - 1)):
        start -= 1
    end = max((i + 1 for i in range(end, len(rows)) if is_data(i)), default=end)
    return numeric, start, end


def _header(
    above: list[Row], comments: list[Row], body: list[Row], numeric: list[int], separator: str
) -> Row | None:
    """The row above the body that looks most like names."""

    def merit(row: Row) -> tuple[bool, bool, int, int]:
        names = [name for j in numeric if (name := shown(row.at(j)))]
        proper = {n for n in names if kind(n) is Kind.WORD and not is_unit(n)}
        return len(names) >= len(numeric) - 1, any(map(is_time, names)), len(proper), row.line

    width = len(body[0].cells)
    near = [row for row in above[-_HEADER_ROWS:] if _width(row) > 1 or width == 1]
    if separator == " ":
        fitting = [r for r in near if width in (len(r.cells), len(r.cells) + 1) and merit(r)[1]]
        fitting = fitting or [row for row in near if len(row.cells) == width]
        if not fitting and near and is_time(shown(near[-1].at(0))):
            problem = _(
                "The names on line {line} do not match the columns."
                " Put names with spaces in quotation marks, or save the table as CSV."
            )
            raise LvError(problem.format(line=near[-1].line))
        near = fitting
    near = near or [
        row
        for row in [row for row in comments if row.line < body[0].line][-_HEADER_ROWS:]
        if len(row.cells) == width > 1
        and all(kind(cell) is not Kind.NUMBER for cell in row.cells)
        and (separator != " " or merit(row)[1])
    ]
    if not near and separator == "," and above and len(above[-1].cells) == 1 and width == 2:
        raise LvError(_("There is only one name for two columns. Name both, or neither."))
    return max(near, key=merit, default=None)


def _has_row_names(body: list[Row], names: int) -> bool:
    """Whether the rows are numbered as R does it, in a column that the header leaves out."""
    return all(len(r.cells) == names + 1 and r.at(0) == str(i) for i, r in enumerate(body, 1))


def _check_widths(body: list[Row], names: int, separator: str) -> None:
    """Refuse a row whose values have moved column, by a gap or by a comma in a number."""
    if separator not in {" ", ","}:
        return
    usual = names or Counter(len(row.cells) for row in body).most_common(1)[0][0]
    for row in body:
        if separator == " " and len(row.cells) != usual:
            problem = _("Line {line} has {count} cells, not {usual}. Write NA for a missing value.")
        elif separator == "," and _width(row) > usual:
            problem = _(
                "Line {line} has {count} cells, not {usual}."
                " Name every column, and put numbers that hold commas in quotation marks."
            )
        else:
            continue
        raise LvError(problem.format(line=row.line, count=len(row.cells), usual=usual))


def _columns(
    body: list[Row], kinds: list[list[Kind]], names: list[str], above: Row | None
) -> list[Column]:
    """The body's columns, distinctly named. `above` is the row over the header, if there is one."""
    found = []
    group = ""
    width = max(map(len, kinds), default=0)
    check_size(1, width)
    for j in range(max(width, min(len(names), width + _SPARE_ROWS))):
        held = [row[j] if j < len(row) else Kind.MISSING for row in kinds]
        header = names[j] if j < len(names) else ""
        group = (shown(above.at(j)) if above and _width(above) > 1 else "") or group
        holds = max((*VALUES, Kind.WORD), key=held.count)
        if not held.count(holds):
            holds = Kind.MISSING
        if holds is Kind.MISSING and not header:
            continue
        name = header or _("Column {number}", number=j + 1)
        # Under “Hare” and “Lynx” may come “time, count, time, count”.
        if header and group and names.count(header) > 1 and not is_time(header):
            name = shown(f"{group} {header}", MAX_NAME)
        found.append((name, header, [row.at(j) for row in body], held, holds))
    distinct = unique([column[0] for column in found])
    return [Column(name, *column[1:]) for name, column in zip(distinct, found, strict=True)]
