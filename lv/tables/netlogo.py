"""NetLogo's exports, rearranged as plain tables: BehaviorSpace's runs, and the pens of a plot."""

from itertools import pairwise, takewhile

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import Cell, Row, shown, unique
from lv.tables.picking import ALL, Pick, pick
from lv.tables.values import Kind, kind

_RUN, _STEP, _EVERY_STEP = "[run number]", "[step]", "[all run data]"
_LAST_STEP = {"[final value]", "[initial & final values]"}
_PEN = ["x", "y", "color", "pen down?"]  # a plot has these columns for each pen
_SETTINGS_ROWS = 1000  # how far down the runs may begin; a setting takes at most one row
_PLOT_ROWS = 50_000  # how far down a plot may begin


def unwrap(rows: list[Row], wanted: str, notes: list[str]) -> tuple[list[Row], Pick | None]:
    """The rows of the `wanted` run or plot, and the choice made if there are several.

    The choice is made here, so that only one run counts against the limit on rows. Rows that are
    not NetLogo's come back as they are.
    """
    firsts = [str(row.at(0)).lower() for row in rows[:_SETTINGS_ROWS]]
    plots = [i for i, row in enumerate(rows[:_PLOT_ROWS]) if i and row.cells[:4] == _PEN]
    if plots:
        notes.append(_("This is a NetLogo plot, with a column for each pen."))
        return _plot(rows, plots, wanted)
    if _RUN not in firsts:
        return rows, None
    top = firsts.index(_RUN)
    if _LAST_STEP & set(firsts):
        raise _no_steps()
    if _EVERY_STEP in firsts:
        header, *body = _stacked(rows[top], rows[firsts.index(_EVERY_STEP) :])
    else:
        header, *body = rows[top:]
    if top:
        notes.append(_("NetLogo's lines above the table were skipped."))
    runs = {run: shown(run) for run in {row.at(0) for row in body} if kind(run) is Kind.NUMBER}
    if len(runs) < 2:
        return [header, *body], None
    if len(runs) == sum(row.at(0) in runs for row in body):
        raise _no_steps()
    picked = pick(_RUN, sorted(runs.values(), key=lambda run: (len(run), run)), wanted)
    if strays := [row.line for row in body if row.width and row.at(0) not in runs]:
        text = _("Rows skipped for having no run number: {count}, the first on line {line}.")
        notes.append(text.format(count=len(strays), line=strays[0]))
    return [header, *(r for r in body if picked.choice.taken in {ALL, runs.get(r.at(0))})], picked


def _no_steps() -> LvError:
    problem = _("This file has only the end of each run. In BehaviorSpace, measure at every step.")
    return LvError(problem)


def _stacked(numbers: Row, section: list[Row]) -> list[Row]:
    """A spreadsheet export, which has its runs side by side, with one below another."""
    names, *body = section
    places: dict[Cell, list[int]] = {}
    for j in range(1, len(names.cells)):
        if names.at(j) != "":
            places.setdefault(numbers.at(j), []).append(j)
    reporters = [names.at(j) for j in next(iter(places.values()), [])]
    counted = _STEP in reporters  # older exports leave the step to the row's place
    rows = [Row(names.line, [_RUN, *([] if counted else [_STEP]), *reporters])]
    for run, columns in places.items():
        for step, row in enumerate(body):
            if any(cells := [row.at(j) for j in columns]) or 0.0 in cells:
                rows.append(Row(row.line, [run, *([] if counted else [float(step)]), *cells]))
    return rows


def _plot(rows: list[Row], headers: list[int], wanted: str) -> tuple[list[Row], Pick | None]:
    """A time and a count for each pen of one plot. `headers` are where each plot's points begin."""
    tables, titles = [], []
    for before, at in pairwise([0, *headers]):
        header, pens = rows[at], range(0, rows[at].cells.count("x") * len(_PEN), len(_PEN))
        body = takewhile(lambda row: any(kind(c) is Kind.NUMBER for c in row.cells), rows[at + 1 :])
        names = [name for j in pens for name in ("time", _unquoted(rows[at - 1].at(j)))]
        points = [Row(row.line, [row.at(j + k) for j in pens for k in (0, 1)]) for row in body]
        if len(points) > 1 and not _goes_back(points):
            tables.append([Row(header.line, [*names]), *points])
            above = (a.at(0) for a, b in pairwise(rows[before:at]) if b.at(0) == "x min")
            titles.append(_unquoted(next(above, "")) or str(len(tables)))
    if not tables:
        raise LvError(_("No plot in this file has time along its x axis. Export one that does."))
    if len(tables) == 1:
        return tables[0], None
    titles = unique(titles)
    picked = pick(_("plot"), titles, wanted, can_pool=False)
    return tables[titles.index(picked.choice.taken)], picked


def _unquoted(cell: Cell) -> str:
    return shown(cell).strip('"')


def _goes_back(points: list[Row]) -> bool:
    """Whether the first pen's x ever falls, as in a phase plane."""
    try:
        along = [float(str(row.at(0)).replace(",", ".")) for row in points if row.at(0) != ""]
    except ValueError:
        return False  # a fault, which is named later
    return along != sorted(along)
