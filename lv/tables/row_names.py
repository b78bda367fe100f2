"""Row names, which R writes and pandas prints in a first column that the header leaves out."""

from itertools import pairwise

from lv.tables.cells import Row, shown
from lv.tables.values import Kind, kind, marks
from lv.tables.vocabulary import is_time


def has_row_names(body: list[Row], header: Row, separator: str) -> bool:
    """Whether every row starts with a name of its own, and so has one more cell than the header.

    A last column with no name looks the same, and so does a decimal comma between commas. So bare
    numbers are taken for names only if the column that is then the time runs like one.
    """
    size = len(header.cells)
    if not separator or not body or any(len(row.cells) != size + 1 for row in body):
        return False
    firsts = [row.at(0) for row in body]
    if len(set(firsts)) < len(firsts) or all(row.at(size) == "" for row in body):
        return False
    timed = [j for j, name in enumerate(header.cells) if is_time(shown(name))]
    if all(kind(cell) is Kind.WORD for cell in firsts):
        return True
    if all(row.quoted and kind(row.at(0)) is not Kind.MISSING for row in body) and header.quoted:
        return True
    if any(map(marks, firsts)):
        return False
    if not timed:
        is_dated = all(kind(cell) is Kind.DATE for cell in firsts)
        return (is_dated or separator != ",") and all(row.at(size) != "" for row in body)
    times = [str(row.at(timed[0] + 1)) for row in body]
    if all(kind(time) is Kind.DATE for time in times):
        return True
    try:
        gaps = [b - a for a, b in pairwise(float(time.replace(",", ".")) for time in times)]
    except ValueError:
        return False
    if not gaps or min(gaps) < 0 or not max(gaps):
        return False
    # Counts may rise too, but seldom in equal steps.
    counting = firsts == [str(i) for i in range(1, len(body) + 1)]
    return separator == " " or max(gaps) < 1.02 * min(gaps) or (counting and separator != ",")
