"""Real drops of sheets, folders and zip files, on the site and on the single file."""

import openpyxl
import pytest
from playwright.sync_api import expect

from driving import WORKER_TIMEOUT, press, saved
from handing_in import MOODLE, sheet_of, zip_of
from lv.cli import main


def drop(page, *paths):
    """Drop from the disk, as a file manager does. A scripted event has no entries or handles."""
    devtools = page.context.new_cdp_session(page)
    data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        devtools.send("Input.dispatchDragEvent", {"type": kind, "x": 600, "y": 30, "data": data})


def names(page):
    return page.locator("#collect-table tbody tr > :first-child")


@pytest.fixture
def handed_in(tmp_path):
    """A sheet, a zip file and a folder."""
    files = {
        "cy.html": sheet_of("Cy"),
        "moodle.zip": zip_of(MOODLE),
        "año 9/Di/answers.html": sheet_of("Di"),
        "año 9/łucja.zip": zip_of({"answers.html": sheet_of("Łucja")}),
        "año 9/._hidden.html": b"\0",
    }
    for name, data in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    return tmp_path / "cy.html", tmp_path / "moodle.zip", tmp_path / "año 9"


def test_drops_on_the_single_file(open_page, built_site, handed_in):
    sheet, archive, folder = handed_in
    page = open_page(url=(built_site / "lv-offline.html").as_uri(), offline=True)
    drop(page, sheet, archive)
    expect(names(page)).to_have_text(["Álvaro", "Cy", "Zoe"])
    drop(page, folder)
    expect(names(page)).to_have_text(["Álvaro", "Cy", "Di", "Łucja", "Zoe"])

    press(page, "Start again")
    page.evaluate("delete DataTransferItem.prototype.getAsFileSystemHandle")
    drop(page, folder, sheet)
    expect(page.get_by_role("alert")).to_contain_text("did not let the page read")
    expect(page.get_by_role("alert")).to_contain_text("año 9")
    expect(names(page)).to_have_text(["Cy"])
    page.get_by_label("Open a folder").set_input_files(folder)
    expect(names(page)).to_have_text(["Cy", "Di", "Łucja"])
    expect(page.locator("#tool")).not_to_contain_text("to check")


def test_the_site_saves_the_commands_bytes_and_a_workbook_is_data(open_page, handed_in, tmp_path):
    sheet, archive, folder = handed_in
    page = open_page()
    drop(page, folder, sheet)
    expect(names(page)).to_have_text(["Cy", "Di", "Łucja"])
    page.get_by_label("Open sheets").set_input_files(archive)
    expect(names(page)).to_have_count(5)
    out = tmp_path / "class.csv"
    assert main(["collect", *map(str, handed_in), f"--out={out}"]) == 0
    assert saved(page, page.get_by_role("button", name="Save as CSV")) == out.read_bytes()

    book = openpyxl.Workbook()
    for row in [("Year", "Vole", "Owl"), (1, 30, 4), (2, 47, 6), (3, 70, 10), (4, 77, 35)]:
        book.active.append(row)
    book.save(tmp_path / "voles.xlsx")
    drop(page, tmp_path / "voles.xlsx")
    expect(page.get_by_role("heading", name="voles")).to_be_visible(timeout=WORKER_TIMEOUT)
