import io
import random
from datetime import datetime

import openpyxl
import pytest

import lv
from lv.errors import LvError
from lv.tables.workbook_xml import MAX_UNPACKED
from table_files import edited, observe, ods, ods_sheet, points, read, workbook

ROWS = [["day", "hare"], [1, 12.5], [2, 47], [3, 70]]
HARE = {"hare": {1: 12.5, 2: 47, 3: 70}}
PLAIN = ods(ods_sheet("A", ROWS))


def cell(attributes, content=""):
    return f"<table:table-cell {attributes}>{content}</table:table-cell>"


def repeated(count, cells):
    return f"<table:table-row table:number-rows-repeated={count}>{cells}</table:table-row>"


def test_ods_values_and_not_their_looks():
    name = "<text:p>snow<text:s/><text:span>hare</text:span></text:p>"
    remark = "<office:annotation><text:p>checked</text:p></office:annotation>"
    five = 'office:value-type="float" office:value="5.25"'
    rows = [
        ["when", cell('office:value-type="string"', remark + name), "lynx"],
        [
            cell('office:value-type="date" office:date-value="2031-02-27"'),
            cell(f'{five} table:number-columns-repeated="2"', "<text:p>5,3</text:p>"),
        ],
        '<table:table-row table:number-rows-repeated="3"><table:table-cell/></table:table-row>',
        [
            cell('office:value-type="date" office:date-value="2031-03-02T00:00:00"'),
            "<table:covered-table-cell/>",
            cell(f'table:formula="of:=[.C2]" {five}'),
        ],
    ]
    dataset = read(ods(ods_sheet("A", rows)))
    assert points(dataset) == {"snow hare": {0: 5.25}, "lynx": {0: 5.25, 3: 5.25}}
    assert dataset.series[1].rows == (2, 6)


def test_ods_clock_times_and_hidden_sheets():
    clock = 'office:value-type="time" office:time-value="PT{}H30M00S"'
    rows = [["time", "a"], [cell(clock.format("09")), 1], [cell(clock.format(26)), 2]]
    style = (
        '<style:style style:name="x"><style:table-properties table:display="false"/></style:style>'
    )
    dataset = read(ods(ods_sheet("Old", ROWS, "x"), ods_sheet("New", rows), styles=style))
    assert points(dataset) == {"a": {9.5: 1, 26.5: 2}}
    assert dataset.menus[-1].answers == (("New", "New"),)


def test_a_stray_cell_far_from_the_table_is_not_looked_at():
    for place in (b"XFD1048576", b"ZZ40000", b"A1000000"):
        stray = b'<row><c r="%s"><v>1</v></c></row></sheetData>' % place
        assert points(read(edited(workbook(A=ROWS), b"</sheetData>", stray))) == HARE


ONE = 'office:value-type="float" office:value="1"'
WIDE = cell(f'{ONE} table:number-columns-repeated="16000"')
ERROR = cell(
    'table:formula="of:=1/0" office:value-type="float" office:value="0"', "<text:p>#DIV/0!</text:p>"
)
REFUSED = {
    "once unpacked": edited(PLAIN, b"<office:body>", b" " * MAX_UNPACKED),
    "damaged": edited(PLAIN, b"<office:document-content", b'<!DOCTYPE a [<!ENTITY b "c">]><a'),
    "is damaged": edited(PLAIN, b"16380", b"many"),
    "workbook is damaged": edited(PLAIN, b"</table:table>", b""),
    "password": edited(PLAIN, b"<manifest/>", b"<manifest:encryption-data/>"),
    "5000 rows": ods(ods_sheet("A", [*ROWS, repeated('"6000"', cell(ONE) * 2)])),
    "100 columns": ods(ods_sheet("A", [[cell(f'{ONE} table:number-columns-repeated="300"')]])),
    "B5 has a formula": ods(ods_sheet("A", [*ROWS, [4, cell('table:formula="of:=1+1"')]])),
    "#DIV/0!": ods(ods_sheet("A", [*ROWS, [4, ERROR]])),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_ods_is_refused_with_its_cause(cause):
    with pytest.raises(LvError, match=cause):
        read(REFUSED[cause])


TEXT = 'office:value-type="string"'
SWOLLEN = {
    "rows": [[repeated('"999999999"', cell(ONE))]],
    "columns": [[[cell(f'{ONE} table:number-columns-repeated="999999999"')]]],
    "both": [[repeated("'6000'", WIDE)]],
    "a far corner": [[[WIDE], repeated('"40000"', ""), [1]]],
    "many sheets": [[[WIDE], repeated('"100"', ""), [1]]] * 40,
    "a long text": [[repeated('"9000"', cell(TEXT, f"<text:p>{'x' * 99_000}</text:p>"))]],
    "spaces": [[[cell(TEXT, '<text:p><text:s text:c="2000000000"/></text:p>')]]],
}


@pytest.mark.parametrize("how", SWOLLEN)
def test_repeats_count_as_written_out(how):
    with pytest.raises(LvError, match="too large once unpacked"):
        read(ods(*(ods_sheet(f"S{i}", rows) for i, rows in enumerate(SWOLLEN[how]))))


@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)])
@pytest.mark.parametrize("hours", [(0, 18, 24, 31.5, 72), (24, 48, 54)])
def test_a_clock_time_past_24_hours_is_a_duration(epoch, hours):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["time", "yeast"])
    for line, hour in enumerate(hours, 2):
        book.active.append([hour / 24, line])
        book.active.cell(line, 1).number_format = "h:mm"
    book.save(file := io.BytesIO())
    dataset = read(file.getvalue())
    assert (dataset.series[0].times, dataset.time_name) == (hours, "Hours")


def test_mangled_ods_is_read_or_refused():
    draw = random.Random(3)
    olds = [b'"float"', b'"47"', b'"16380"', b'"1048000"', b"<text:p>", b'"string"']
    news = [b'"date"', b'"time"', b'""', b'"-1"', b'"nan"', b'"1e999"', b'"0"', b"<text:p><a/>"]
    for _ in range(60):
        try:
            assert read(edited(PLAIN, draw.choice(olds), draw.choice(news))).series
        except LvError:
            continue


def test_strict_open_xml():
    book = workbook(A=[["date", "hare"], [datetime(2031, 1, 2), 5], [datetime(2031, 1, 9), 8]])
    for name in (b"spreadsheetml", b"officeDocument", b"drawingml"):
        usual = b"http://schemas.openxmlformats.org/%s/2006/" % name
        book = edited(book, usual, b"http://purl.oclc.org/ooxml/%s/" % name)
    book = edited(book, b"<workbook ", b'<workbook conformance="strict" ')
    book = edited(book, b't="n"><v>47850</v>', b't="d"><v>2031-01-02</v>')
    assert points(read(book)) == {"hare": {0: 5, 7: 8}}


def zeroed(rows):
    """A workbook as programs write it that cannot calculate: every formula has the result 0."""
    book = edited(workbook(A=rows), b"</f><v />", b"</f><v>0</v>")
    return edited(book, b"</f><v></v>", b"</f><v>0</v>")


def test_formulas_saved_as_zero_are_not_read_as_zero():
    with pytest.raises(LvError, match="B5 has a formula that was never calculated"):
        read(zeroed([*ROWS, [4, "=B4*2"]]))
    book = zeroed([["t", "hare", "lynx"], *([t, t + 5, f"=B{t + 2}/9"] for t in range(3))])
    for data in (book, edited(book, b'fullCalcOnLoad="1"', b"")):
        with pytest.raises(LvError, match="C2 has a formula"):
            observe(read(data), lv.scenario("classic"))


def test_uncalculated_formulas_that_are_not_needed_do_no_harm():
    rows = [[*ROWS[0], "total"], *([*row, "=1+1"] for row in ROWS[1:]), ["Sum", "=SUM(B2:B4)"]]
    for book in (zeroed(rows), workbook(A=rows)):
        assert points(read(book)) == HARE


def test_a_calculated_zero_is_a_zero():
    book = edited(zeroed([*ROWS, [4, "=B4-70"]]), b'fullCalcOnLoad="1"', b"")
    assert points(read(book))["hare"][4] == 0
