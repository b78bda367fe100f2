"""From text to rows of cells."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache

from lv.errors import LvError
from lv.i18n import N_, _
from lv.tables.cells import MAX_LINES, MAX_ROWS, Cell, Row, half_width
from lv.tables.values import VALUES, Kind, kind

SEPARATORS = {
    "\t": N_("Columns are separated by tabs."),
    ";": N_("Columns are separated by semicolons."),
    "|": N_("Columns are separated by bars."),
    ",": N_("Columns are separated by commas."),
    " ": N_("Columns are separated by spaces."),
}
_COMMENT = re.compile(r"\s*(?:#+(?!N/[AD]|[A-Z/0]+[!?]|#)|//|%+(?=\s))")
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|,]*', re.IGNORECASE)
_SPACED = re.compile(r'"([^"]*)"|((?:[^ \t]|[ \t]+(?=\(|\[|\d\d?:\d\d(?<=-\d\d \d\d:\d\d)))+)')
_MARKDOWN = re.compile(r"(?m)\n(?:(?:```|~~~)[\w-]*|\|(?: ?:?-{2,}:? ?\|)+) *$")  # a fence, a rule
_WIDE_GAP = re.compile(r" {2,}|\t")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_SAMPLE = 60  # lines tried with each separator: enough to outvote titles and footnotes
_MAX_LINE = 50_000  # characters: ten for each of the most times that can run across a table


def split(text: str) -> tuple[list[Row], str]:
    """Cut text into rows, empty ones included. Also returns the separator that was found."""
    text = _INVISIBLE.sub("", half_width(text)).rstrip()
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") >= MAX_LINES:
        problem = _("The file has more than {limit} lines. Keep only the rows you need.")
        raise LvError(problem.format(limit=MAX_LINES))
    lines = _MARKDOWN.sub("\n", "\n" + text).split("\n")[1:]
    if len(longest := max(lines, key=len)) > _MAX_LINE:
        problem = _("Line {line} is too long. Put each time on a line of its own.")
        raise LvError(problem.format(line=lines.index(longest) + 1))
    if declared := _DECLARED.fullmatch(lines[0]):
        separator, lines[0] = declared[1], "#"
    else:
        separator = _separator(lines)
    return list(_spaced(lines) if separator == " " else _delimited(lines, separator)), separator


def _separator(lines: list[str]) -> str:
    """The separator under which the lines hold the greatest share of numbers."""
    spread = lines[:: len(lines) // MAX_ROWS + 1]
    filled = [line for line in spread if re.search(r"\d", line) and not _COMMENT.match(line)]
    sample = [line[:500] for line in filled[:: len(filled) // _SAMPLE + 1]]
    shares = dict.fromkeys(SEPARATORS, 0.0)
    for separator in SEPARATORS:
        hits = 0
        for line in sample:
            cells = _cells(line, separator)
            kinds = [kind(cell) for cell in cells]
            values = sum(k in VALUES for k in kinds)
            if len(cells) > 1 and values:
                hits += 1
                shares[separator] += values / (values + kinds.count(Kind.WORD))
        # These are never part of a number, so they are believed wherever they are usual.
        if separator in "\t;|" and hits > len(sample) / 2:
            return separator
    return max(shares, key=shares.__getitem__)


def _cells(line: str, separator: str) -> list[Cell]:
    if separator == " ":
        squeezed = re.sub(r"[ \t]+", " ", line).strip()
        return [(quoted or bare).strip() for quoted, bare in _SPACED.findall(squeezed)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _spaced(lines: list[str]) -> Iterator[Row]:
    """The rows of a table whose columns are separated by spaces."""
    for number, line in enumerate(lines, 1):
        comment = _COMMENT.match(line)
        text = line[comment.end() :] if comment else line.partition(" # ")[0]
        cells = _cells(text, " ")
        # In an aligned table, single spaces in the header lie within names.
        wide: list[Cell] = [] if re.search(r'["\d]', text) else [*_WIDE_GAP.split(text.strip())]
        if 1 < len(wide) < len(cells):
            following = _cells(lines[number], " ") if number < len(lines) else []
            cells = cells if len(cells) == len(following) else wide
        yield Row(number, cells, bool(comment), line.startswith('"'))


def _delimited(lines: list[str], separator: str) -> Iterator[Row]:
    """The rows of a CSV table with any separator."""
    stripped = lru_cache(2**14)(str.strip)  # so that the labels of a long table are stored once
    numbered = enumerate(lines, 1)
    for first, line in numbered:
        if comment := _COMMENT.match(line):
            yield Row(first, _cells(line[comment.end() :], separator), comment=True)
        elif '"' not in line:
            yield Row(first, [*map(stripped, line.split(separator))])
        else:
            # A quoted cell may hold line breaks; a quote that never closes must not swallow rows.
            text = line
            while (cells := _cells(text + separator + "0", separator))[-1] != "0":
                last, more = next(numbered, (0, ""))
                if not last or len(text) > _MAX_LINE or _is_data(more, separator):
                    problem = _("Line {line} opens a quotation mark that is not closed. Remove it.")
                    raise LvError(problem.format(line=first))
                text += " " + more
            yield Row(first, [*map(stripped, cells[:-1])], quoted=line.startswith('"'))


def _is_data(line: str, separator: str) -> bool:
    """Whether a line starts with two numbers or dates."""
    cells = line.split(separator, 2)[:2]
    return len(cells) == 2 and all(kind(cell.strip(' "')) in VALUES for cell in cells)
