"""From text to rows of cells."""

import csv
import re
from collections.abc import Iterator

from lv.errors import LvError
from lv.i18n import N_, _
from lv.tables.cells import MAX_COLUMNS, MAX_LINES, Cell, Row, check_size, half_width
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
_MARKDOWN = re.compile(r"(?:```|~~~)[\w-]* *|\|(?: ?:?-{2,}:? ?\|)+ *")  # a fence, or a rule
_WIDE_GAP = re.compile(r" {2,}|\t")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_SAMPLE = 60  # lines tried with each separator: enough to outvote titles and footnotes
_MAX_LINE = 20_000  # characters: 200 for each of the most columns allowed


def split(text: str) -> tuple[list[Row], str]:
    """Cut text into rows, empty ones included. Also returns the separator that was found."""
    text = half_width(text).translate(_INVISIBLE).rstrip()
    lines = re.split(r"\r*\n|\r", re.sub(r"\r{3,}", "\r\r", text), maxsplit=MAX_LINES)
    if len(lines) > MAX_LINES:
        check_size(len(lines))
    lines = ["" if _MARKDOWN.fullmatch(line) else line for line in lines]
    for number, line in enumerate(lines, 1):
        if len(line) > _MAX_LINE:
            problem = _("Line {line} is too long. Put each time on a line of its own.")
            raise LvError(problem.format(line=number))
    if declared := _DECLARED.fullmatch(lines[0]):
        separator, lines[0] = declared[1], "#"
    else:
        separator = _separator(lines)
    return list(_spaced(lines) if separator == " " else _delimited(lines, separator)), separator


def _separator(lines: list[str]) -> str:
    """The separator under which the lines hold the greatest share of numbers."""
    filled = [line for line in lines if re.search(r"\d", line) and not _COMMENT.match(line)]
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
        if len(cells) > MAX_COLUMNS and kind(cells[-1]) in VALUES:
            check_size(1, len(cells))
        # In an aligned table, single spaces in the header lie within names.
        wide: list[Cell] = [*_WIDE_GAP.split(text.strip())]
        if 1 < len(wide) < len(cells) and '"' not in text and not re.search(r"\d", text):
            following = _cells(lines[number], " ") if number < len(lines) else []
            cells = cells if len(cells) == len(following) else wide
        yield Row(number, cells, bool(comment), line.startswith('"'))


def _delimited(lines: list[str], separator: str) -> Iterator[Row]:
    """The rows of a CSV table with any separator."""
    done = 0
    while done < len(lines):
        first, line = done + 1, lines[done]
        done += 1
        if comment := _COMMENT.match(line):
            yield Row(first, _cells(line[comment.end() :], separator), comment=True)
            continue
        # A quoted cell may hold line breaks; a quote that never closes must not swallow rows.
        while _is_open(line, separator):
            if done == len(lines) or len(line) > _MAX_LINE or _is_data(lines[done], separator):
                problem = _("Line {line} opens a quotation mark that is not closed. Remove it.")
                raise LvError(problem.format(line=first))
            line += " " + lines[done]
            done += 1
        yield Row(first, _cells(line, separator), quoted=line.startswith('"'))


def _is_open(line: str, separator: str) -> bool:
    """Whether a line ends inside quotation marks."""
    return '"' in line and _cells(line + separator + "0", separator)[-1] != "0"


def _is_data(line: str, separator: str) -> bool:
    """Whether a line starts with two numbers or dates."""
    cells = line.split(separator, 2)[:2]
    return len(cells) == 2 and all(kind(cell.strip(' "')) in VALUES for cell in cells)
