"""Tables for tests: ways to write them, and to read them back."""

import io
import zipfile

import openpyxl

from lv.experiments.fitting.columns import assign_columns
from lv.experiments.fitting.observations import Observations
from lv.tables.options import ReadOptions
from lv.tables.reading import is_workbook, read_text
from lv.tables.workbook import read_workbook


def read(data, **options):
    if isinstance(data, bytes) and is_workbook(data):
        return read_workbook(data, "title", ReadOptions(**options))
    return read_text(data, "title", ReadOptions(**options))


def points(dataset):
    return {s.name: dict(zip(s.times, s.values, strict=True)) for s in dataset.series}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def edited(book, old, new):
    with (
        zipfile.ZipFile(io.BytesIO(book)) as source,
        zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()


def given_columns(dataset, scenario, **given):
    """The column of each species that has one, where nothing needs to be asked."""
    assigned = assign_columns(dataset, scenario, given)
    assert not assigned.question
    return {species: column for species, column in assigned.columns.items() if column}


def observe(dataset, scenario, **given):
    """The values that a fit would take, by species."""
    assigned = assign_columns(dataset, scenario, given)
    if assigned.question:
        raise assigned.question
    observations = Observations.of(dataset, scenario, assigned.columns)
    return {scenario.system.species[i]: list(s.values) for i, s in observations.observed}


def ods(*sheets, styles=""):
    """An .ods file from the XML of its sheets."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{styles}"
        "</office:automatic-styles><office:body><office:spreadsheet>"
        f"{''.join(sheets)}</office:spreadsheet></office:body></office:document-content>"
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet", 0)
        archive.writestr("content.xml", content)
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
    return file.getvalue()


def ods_sheet(name, rows, style="ta1"):
    """A sheet's XML, padded with empty cells as LibreOffice does. Text in <> is taken as XML."""

    def cell(value):
        if not isinstance(value, str):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        plain = f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        return value if value.startswith("<") else plain + "</table:table-cell>"

    rest = '<table:table-cell table:number-columns-repeated="16380"/></table:table-row>'
    body = "".join(
        row if isinstance(row, str) else f"<table:table-row>{''.join(map(cell, row))}{rest}"
        for row in rows
    )
    return (
        f'<table:table table:name="{name}" table:style-name="{style}">{body}'
        f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table>'
    )
