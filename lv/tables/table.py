"""From rows of cells to a dataset: which columns are times, labels and counts."""

from dataclasses import replace

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import Row, listed, shown
from lv.tables.clocks import Times, read_times, with_calendar
from lv.tables.dataset import Dataset, refuse
from lv.tables.layout import Column, Table, find_table
from lv.tables.netlogo import unwrap
from lv.tables.numbers import ParsedColumns, parse_columns
from lv.tables.options import ReadOptions
from lv.tables.series import gather, is_code, label_column, names_organisms, row_labels
from lv.tables.stacking import ALL, Pick, Stack, find_stack, pick
from lv.tables.timing import Numbers, time_columns
from lv.tables.values import VALUES, Kind
from lv.tables.vocabulary import is_extra, is_group, is_index, is_label, is_time, level


def read_rows(rows: list[Row], title: str, options: ReadOptions, separator: str = "") -> Dataset:
    """The dataset in some rows, with notes on each guess. The separator is empty for a sheet."""
    if options.decimal not in {"", "point", "comma"}:
        raise LvError(_("The decimal mark must be point or comma."))
    if options.dates not in {"", "dmy", "mdy"}:
        raise LvError(_("The order of dates must be dmy or mdy."))
    rows, notes, run = unwrap(rows, options.series)
    table = find_table(rows, separator)
    if len(table.lines) < 2:
        raise LvError(_("There is only one row of data. Add rows for other times."))
    columns = [c for c in map(_as_counts, table.columns) if c.holds in VALUES and not is_code(c)]
    if not columns:
        raise LvError(_("No numbers were found. Give a column of times and one for each species."))
    parsed = parse_columns(columns, table.lines, options.decimal, comma_separated=separator == ",")
    notes += table.notes + parsed.notes
    if not options.time:
        sound = {name: x for name, x in parsed.values.items() if not parsed.faults[name]}
        columns = with_calendar(columns, sound)
    timed = _time_columns(columns, parsed, options.time)
    clocks, time_name = read_times(timed, table.lines, parsed.values, options.dates, notes)
    unindexed = _without_index(columns, parsed.values, "")
    counted = [c for c in unindexed if c.holds is Kind.NUMBER and c not in timed]
    if not counted:
        raise LvError(_("There are times but no counts. Add a column of numbers for each species."))

    labels = stack = None
    if len(timed) < 2:
        labels, stack = _grouping(table, timed, counted, clocks[0])
    one_species = False
    if stack and labels in stack.columns:
        # One count at several named sites gives a series for each, unless one is asked for.
        one_species = stack.columns == [labels] and not options.series and not run
        labels = labels if one_species else None
    picked = run or _pick(stack, options.series, one_species=one_species)
    lines = dict(enumerate(table.lines))
    if stack and not one_species:
        counted = _without_settings(counted, stack)
        if picked and picked is not run and picked.taken != ALL:
            lines = {i: line for i, line in lines.items() if stack.members[i] in {picked.taken, ""}}
    if labels:
        if not one_species:
            text = _("Long form: “{name}” says which species a row counts.")
            notes.append(text.format(name=labels.name))
        counted = [c for c in counted if not is_extra(c.header)] or counted
    grouping = [*([labels] if labels else []), *(stack.columns if stack else [])]
    used = {c.name for c in (*timed, *counted, *grouping)}
    used |= {part for column in timed for part in column.name.split(" + ")}
    if unread := [column.name for column in table.columns if column.name not in used]:
        notes.append(_("Columns skipped, as they hold no counts: {names}.", names=listed(unread)))

    places = [columns.index(column) for column in timed]
    to_left = (sum(place < columns.index(c) for place in places) for c in counted)
    sources = [(c, clocks[max(n - 1, 0)]) for c, n in zip(counted, to_left, strict=True)]
    series, faulty = gather(sources, row_labels(labels, len(table.lines)), parsed, lines, notes)
    choices = [c.name for c in (*timed, *(c for c in columns if c not in timed))]
    return Dataset(
        title,
        time_name,
        series,
        notes=(*notes, picked.note) if picked else tuple(notes),
        time_choices=tuple(choices) if len(timed) == 1 and timed[0] in table.columns else (),
        faulty=faulty,
        guesses=(picked.choice,) if picked else (),
        warnings=(picked.note,) if picked and picked.guess else (),
        first_time=min(t for times in clocks for i in lines if (t := times[i]) is not None),
        one_species=one_species,
    )


def _as_counts(column: Column) -> Column:
    """Take “12 hares” under “Hare” for a faulty count, lest another column stand in for it."""
    if column.holds is not Kind.WORD or level(column.header) is None:
        return column
    digits = sum(shown(cell)[:1].isdigit() for cell in column.cells)
    return replace(column, holds=Kind.NUMBER) if 2 * digits >= len(column.cells) else column


def _time_columns(columns: list[Column], parsed: ParsedColumns, chosen: str) -> list[Column]:
    """The columns of times. A fault in one is refused, along with the table's other faults."""
    timed = time_columns(_without_index(columns, parsed.values, chosen), parsed.values, chosen)
    if any(parsed.faults.get(column.name) for column in timed):
        others = (c for c in columns if c not in timed and not is_extra(c.header))
        names = [column.name for column in (*timed, *others)]
        faults = [text for name in names for text in parsed.faults.get(name, {}).values()]
        refuse(faults, next((parsed.questions[n] for n in names if n in parsed.questions), None))
    return timed


def _without_index(columns: list[Column], numbers: Numbers, keep: str) -> list[Column]:
    """Leave out the row numbers that R and pandas write, where another column has the time."""
    size = len(columns[0].cells)

    def numbers_rows(column: Column) -> bool:
        values = numbers.get(column.name)
        if values is None or column.name == keep or not is_index(column.header):
            return False
        if values in (list(range(size)), list(range(1, size + 1))):
            return column is columns[0] or (has_header and size > 2)
        # A subset of the rows keeps its numbers, so these need not count up.
        whole = all(x is None or x.is_integer() for x in values)
        return has_header and column is columns[0] and column.header != "X" and whole

    has_header = any(column.header for column in columns)
    rest = [column for column in columns if not numbers_rows(column)]
    timed = any((c.holds is Kind.DATE or is_time(c.header)) and len(set(c.cells)) > 1 for c in rest)
    return rest if timed else columns


def _grouping(
    table: Table, timed: list[Column], counted: list[Column], times: Times
) -> tuple[Column | None, Stack | None]:
    """The column that names each row's species, and the stack of series, where there are such."""
    taken = {part for column in timed for part in (column.name, *column.name.split(" + "))}
    free = [c for c in table.columns if c.name not in taken and c.holds is not Kind.MISSING]
    sections = [table.sections] if table.sections else []
    words = [c for c in free if c.name not in {one.name for one in counted}]
    labels = label_column([*words, *filter(names_organisms, sections)], counted, times)
    of_sites = labels and is_group(labels.header) and not is_label(labels.header)
    species = None if labels and of_sites and not names_organisms(labels) else labels
    moments = list(zip(times, row_labels(species, len(times)), strict=True))
    lone = counted[0] if len(counted) == 1 else None
    stack = find_stack([c for c in (*free, *sections) if c not in (species, lone)], moments)
    return species or (labels if not stack or labels in stack.columns else None), stack


def _pick(stack: Stack | None, wanted: str, *, one_species: bool) -> Pick | None:
    """Which of a stack's series to read."""
    if not stack:
        if wanted and wanted.casefold() != ALL:
            raise LvError(_("This table has no stacked series to choose from."))
        return None
    members = list(dict.fromkeys(stack.members))
    picked = pick(stack.name, members, wanted, ALL if stack.are_replicates else "")
    if not one_species:
        return picked
    note = _("The series stacked by “{name}” are read as separate columns.", name=stack.name)
    return Pick("", replace(picked.choice, taken=""), note, guess=True)


def _without_settings(counted: list[Column], stack: Stack) -> list[Column]:
    """Leave out the columns that change only from one of the stacked series to the next."""
    groups = len(set(stack.members))
    kept = [c for c in counted if len(set(zip(stack.members, c.cells, strict=True))) > groups]
    return kept or counted
