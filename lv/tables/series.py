"""Gather a table's counts into series.

In *wide* form each species has a column. In *long* form a column of labels names the species that
each row counts.
"""

from collections import Counter
from itertools import pairwise

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import MAX_COLUMNS, shown
from lv.tables.clocks import Times
from lv.tables.dataset import Faulty, Series, refuse
from lv.tables.layout import MAX_NAME, Column, unique
from lv.tables.numbers import WHOLE_COLUMN, ParsedColumns
from lv.tables.values import Kind
from lv.tables.vocabulary import is_extra, is_group, is_label, level, words

_Key = tuple[str, str]  # a species' label, which is empty in wide form, and a column's name
_Points = dict[_Key, list[tuple[float, float, int]]]  # each a time, a value and a line


def is_code(column: Column) -> bool:
    """Whether a column gives the species by number, unlike counts under “Species 1”."""
    named = is_label(column.header) and len(words(column.header)) == 1
    return named and 2 * len(set(column.cells)) <= len(column.cells)


def names_organisms(column: Column) -> bool:
    """Whether a column holds the names of well-known organisms, and nothing else."""
    names = {shown(cell) for cell in set(column.cells)} - {""}
    return all(level(name) is not None for name in names)


def label_column(columns: list[Column], counted: list[Column], times: Times) -> Column | None:
    """The column that names each row's species, if the table is in long form."""
    counts = [c for c in counted if not (is_extra(c.header) or is_group(c.header))]
    single = sum(len(set(column.cells)) > 1 for column in counts) <= 1
    best, best_merit = None, (False, False, False, 0)
    for column in columns:
        if column.holds is not Kind.WORD and not is_code(column):
            continue
        names = {shown(cell) for cell in set(column.cells)} - {""}
        if len(names) > min(MAX_COLUMNS, len(times) - 1) or (len(names) < 2 and not single):
            continue
        full = 2 * column.kinds.count(Kind.MISSING) < len(times)
        gain = len(set(zip(times, column.cells, strict=True))) - len(set(times))
        gain = gain if single and full else 0
        known = full and names_organisms(column)
        merit = (is_label(column.header), known, gain > 0 and not is_group(column.header), gain)
        if merit > best_merit:
            best, best_merit = column, merit
    return best


def row_labels(labels: Column | None, rows: int) -> list[str]:
    """Each row's species, spelt as it first was. They are empty in wide form."""
    spelling: dict[str, str] = {}
    typed = [shown(cell, MAX_NAME) for cell in labels.cells] if labels else [""] * rows
    return [spelling.setdefault(tag.casefold(), tag) for tag in typed]


def gather(
    sources: list[tuple[Column, Times]],
    tags: list[str],
    parsed: ParsedColumns,
    lines: dict[int, int],
    notes: list[str],
) -> tuple[tuple[Series, ...], tuple[Faulty, ...]]:
    """A series for each column, or for each label in each column: the sound ones, and the faulty.

    `sources` pairs each column with its times, and `lines` gives the line of each row to be used.
    """
    points, faults = _points(sources, tags, parsed, lines, notes)
    if len(points) > MAX_COLUMNS:
        raise LvError(_("There are more than {limit} series. Keep fewer.", limit=MAX_COLUMNS))
    names = [tag if tag and len(sources) == 1 else f"{tag} {name}" for tag, name in points]
    names = unique([shown(name, MAX_NAME) for name in names])
    sound, faulty = [], []
    for place, (name, (key, found)) in enumerate(zip(names, points.items(), strict=True)):
        ordered = sorted(found, key=lambda point: point[0])
        series = Series(name, *zip(*ordered, strict=True)) if found else None
        if key in faults:
            question = parsed.questions.get(key[1])
            faulty.append(Faulty(series or Series(name, (), ()), (*faults[key],), place, question))
        elif series:
            sound.append(series)
    if not any(len(set(series.times)) > 1 for series in sound):
        if faulty:
            question = next((one.question for one in faulty if one.question), None)
            refuse([text for one in faulty for text in one.faults], question)
        raise LvError(_("No species has counts at two different times. Add rows for other times."))
    if falls := [b[2] for found in points.values() for a, b in pairwise(found) if a[0] > b[0]]:
        notes.append(_("Time goes back on line {line}, so the rows were sorted.", line=min(falls)))
    pairs = (pair for one in sound for pair in pairwise(zip(one.times, one.rows, strict=True)))
    if repeats := {b[1] for a, b in pairs if a[0] == b[0]}:
        notes.append(_("Rows that repeat a time, all kept: {count}.", count=len(repeats)))
    skipped = _("“{name}” is skipped. {fault}")
    notes += [skipped.format(name=one.series.name, fault=one.faults[0]) for one in faulty]
    return tuple(sound), tuple(faulty)


def _points(
    sources: list[tuple[Column, Times]],
    tags: list[str],
    parsed: ParsedColumns,
    lines: dict[int, int],
    notes: list[str],
) -> tuple[_Points, dict[_Key, list[str]]]:
    """The points and the faults of each series. Adds to `notes` on what is left out."""
    points: _Points = {}
    faults: dict[_Key, list[str]] = {}
    missing: Counter[str] = Counter()
    timeless, nameless, is_long = set(), set(), any(tags)
    for column, times in sources:
        own = parsed.faults[column.name]
        for i, line in lines.items():
            key, time, value = (tags[i], column.name), times[i], parsed.values[column.name][i]
            if time is None:
                if value is not None or sources[0][1] is sources[-1][1]:
                    timeless.add(line)
            elif is_long and not tags[i]:
                nameless.add(line)
            elif line in own:
                points.setdefault(key, [])
                faults.setdefault(key, []).append(own[line])
            elif value is None:
                missing[tags[i] or column.name] += 1
            else:
                points.setdefault(key, []).append((time, value, line))
    for key in points:
        if key[1] in parsed.questions:
            faults.setdefault(key, []).append(parsed.faults[key[1]][WHOLE_COLUMN])
    if timeless:
        text = _("Rows skipped for having no time: {count}, the first on line {line}.")
        notes.append(text.format(count=len(timeless), line=min(timeless)))
    if nameless:
        text = _("Rows skipped for naming no species: {count}, the first on line {line}.")
        notes.append(text.format(count=len(nameless), line=min(nameless)))
    if missing:
        counts = ", ".join(f"{count} ({name})" for name, count in missing.items())
        notes.append(_("Missing values: {counts}.", counts=counts))
    return points, faults
