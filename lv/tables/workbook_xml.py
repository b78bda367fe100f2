"""Make a workbook safe to give to calamine, which reads it.

calamine gives a formula's saved result without saying that it is one, and allocates the whole
rectangle round a sheet's cells. So formulas that were never calculated are marked in the XML
first, what lies far out in an .xlsx is cut off, and an .ods that repeats too much is refused.
"""

import io
import re
import zipfile

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import MAX_COLUMNS

MAX_UNPACKED = 20_000_000  # bytes, which stops a zip bomb
LAST_COLUMN, LAST_ROW = 2 * MAX_COLUMNS, 50_000  # what lies beyond is not looked at
_MAX_AREA = 2_000_000  # cells in the rectangles round all the sheets of an .ods
UNCALCULATED = "\ufdd0"  # a noncharacter, which Unicode keeps for a program's own use
_TELLING = 3  # formulas that all give 0; fewer may well do so in truth

# A cell of .xlsx or of .ods: its tag, its attributes, and its content up to the next cell.
_CELL = re.compile(
    rb"<((?:\w+:)?c|table:table-cell)( [^<>]*?)?(?:/>|>([^<]*+(?:<(?!/?\1[ >/])[^<]*+)*+)</\1>)"
)
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]| table:formula=")
_RESULT = re.compile(rb'<(?:\w+:)?v>([^<]+)| office:value="([^"]+)|(t="str"|value-type=|<text:p)')
_OLD_ERROR = re.compile(rb"<text:p>(?:Err:|#+[^#<])")  # older .ods gives it the value 0
_PLACE = re.compile(rb' r="([A-Z]+)(\d{1,9})"')
_ODS_PIECE = re.compile(rb"(?=<table:(?:covered-)?table(?:-row|-cell)?[\s/>])")
_REPEATS = re.compile(rb"""(?:-repeated|text:c)\s*=\s*["'](?:(\d{1,12})["'])?""")
_STALE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def prepared(data: bytes) -> io.BytesIO:
    """A copy of an .xlsx or .ods, with `UNCALCULATED` as the text of each formula that is so."""
    parts = _unpack(data)
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise LvError(_("The workbook has a password. Save it without one."))
    if b"office:spreadsheet" not in parts.get("content.xml", b"office:spreadsheet"):
        raise LvError(_("This OpenDocument file is not a spreadsheet. Save the table as .ods."))
    _check_repeats(parts.get("content.xml", b""))
    stale = bool(_STALE.search(parts.get("xl/workbook.xml", b"")))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, xml in parts.items():
            sheets = re.split(rb"(?=<table:table )", xml)
            archive.writestr(name, b"".join(_marked(sheet, stale=stale) for sheet in sheets))
    return io.BytesIO(file.getvalue())


def _check_repeats(content: bytes) -> None:
    """Refuse an .ods that is too large once its repeated rows, cells and spaces are written out."""
    size = area = line = height = width = rows = column = 0
    for piece in _ODS_PIECE.split(content):
        if not all(counts := _REPEATS.findall(piece)):
            raise damaged()
        repeats = max([1, *map(int, counts)]) if b"-repeated" in piece else 1
        if piece.startswith(b"<table:table-row"):
            line, rows, column = line + repeats, repeats, 0
        elif piece.startswith((b"<table:table-cell", b"<table:covered")):
            column += repeats
            if re.search(rb"value|formula|<text:", piece):
                height, width = line, max(width, column)
                size += rows * repeats * (len(piece) + sum(map(int, counts)))
        else:
            area, line, height, width = area + height * width, 0, 0, 0
        if size > 2 * MAX_UNPACKED or area + height * width > _MAX_AREA:
            raise _too_large()


def _too_large() -> LvError:
    return LvError(_("The workbook is too large once unpacked. Save one sheet as CSV."))


def _marked(sheet: bytes, *, stale: bool) -> bytes:
    """A sheet's XML with its uncalculated formulas marked, and without cells that are far out.

    Programs that write formulas but cannot calculate them save no result, or save 0 for every
    one. `stale` says that the workbook asks to be calculated when it is opened.
    """
    results = [_result(cell[0]) for cell in _CELL.finditer(sheet) if _FORMULA.search(cell[0])]
    zeroed = set(results) <= {None, b"0", b"0.0"} and (stale or len(results) >= _TELLING)

    def mark(cell: re.Match[bytes]) -> bytes:
        tag, attributes, content = cell.groups(b"")
        if (place := _PLACE.search(attributes)) and _is_far_out(place[1], int(place[2])):
            return b""
        if not _FORMULA.search(cell[0]):
            return cell[0]
        if not _OLD_ERROR.search(content):
            if not zeroed and _result(cell[0]) is not None:
                return cell[0]
            text = b"<text:p>%s</text:p>" if tag.startswith(b"table:") else b"<v>%s</v>"
            content = text % UNCALCULATED.encode()
        kept = b"".join(re.findall(rb' (?:r|table:number-columns-repeated)="\w+"', attributes))
        return b'<%s%s t="str" office:value-type="string">%s</%s>' % (tag, kept, content, tag)

    return _CELL.sub(mark, sheet)


def _result(cell: bytes) -> bytes | None:
    """What is saved as a formula's result: empty if it is not a plain value, and None if absent."""
    found = _RESULT.findall(cell)
    return b"".join(xlsx or ods for xlsx, ods, _other in found) if found else None


def _is_far_out(letters: bytes, line: int) -> bool:
    last = column_name(LAST_COLUMN - 1).encode()
    return line > LAST_ROW or (len(letters), letters) > (len(last), last)


def column_name(column: int) -> str:
    """A column's letters, such as “B” for 1, from 0 and up to ZZ."""
    high, low = divmod(column, 26)
    return f"{chr(ord('A') + high - 1) if high else ''}{chr(ord('A') + low)}"


def damaged() -> LvError:
    """The error for a workbook that cannot be taken apart."""
    return LvError(_("The workbook is damaged. Open it and save it again, as .xlsx or CSV."))


def _unpack(data: bytes) -> dict[str, bytes]:
    """A workbook's parts by name. Refuses one that would take too much memory."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            if sum(part.file_size for part in parts) > MAX_UNPACKED:
                raise _too_large()
            return {part.filename: _content(archive, part) for part in parts}
    except LvError:
        raise
    except Exception:  # zipfile lets through whatever zlib and struct raise
        raise damaged() from None


def _content(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    if part.compress_type not in {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise damaged()
    # With a size given, a part that lies about its size is not unpacked beyond it.
    with archive.open(part) as file:
        content = file.read(part.file_size + 1)
    # XML entities can multiply a part's size, and no spreadsheet writes them.
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise damaged()
    return content
