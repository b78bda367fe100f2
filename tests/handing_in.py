"""Sheets of answers, and the zip files in which course sites hand them over."""

import io
import zipfile
from pathlib import Path

SHEET = (Path(__file__).parent / "samples/sheet-v2.html").read_bytes()


def sheet_of(name):
    """The sample sheet, which has full marks, under another name."""
    return SHEET.replace(b"Student 2", name.encode())


def zip_of(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


MOODLE = {
    "Zoe Day_11_assignsubmission_file/": b"",
    "Zoe Day_11_assignsubmission_file/answers.html": sheet_of("Zoe"),
    "Zoe Day_11_assignsubmission_file/essay.docx": zip_of({"word/document.xml": b"<w/>"}),
    "Zoe Day_11_assignsubmission_onlinetext/onlinetext.html": b"<p>Here it is!</p>",
    "Álvaro Gil_12_assignsubmission_file/work.ZIP": zip_of(
        {"answers.html": sheet_of("Álvaro"), "__MACOSX/._answers.html": b"\0\5\x16\7"}
    ),
    "Bo Li_13_assignsubmission_file/answers.pdf": b"%PDF-1.7",
    ".DS_Store": b"\0",
}
