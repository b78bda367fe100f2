"""Zip files of sheets, and the names and bytes of the class's table."""

import csv
import io
import random
import struct
import unicodedata
import zipfile
from pathlib import Path

import pytest

from handing_in import MOODLE, SHEET, sheet_of, zip_of
from lv.cli import main
from lv.errors import LvError
from lv.i18n import use_language
from lv.jobs import finish
from lv.lessons import submissions
from lv.lessons.collation import alphabetical
from lv.lessons.collecting import class_file, collect
from lv.lessons.library import Library

LESSON = (Path(__file__).parents[1] / "samples/lesson-v2.toml").read_bytes()
ONE = zip_of({"a.html": SHEET})


def collected(files):
    return finish(collect(list(files.items()), Library())).rows


def with_entry(data, offset, layout, value):
    """A zip file with a field changed in the first entry of its table of contents."""
    changed = bytearray(data)
    struct.pack_into(layout, changed, data.index(b"PK\x01\x02") + offset, value)
    return bytes(changed)


def test_moodles_zip_gives_a_row_for_each_student():
    alvaro, zoe, bo = collected({"class.zip": zip_of(MOODLE)})
    assert [(row.name, row.total, row.notes) for row in (alvaro, zoe)] == [
        ("Álvaro", 4, []),
        ("Zoe", 4, []),
    ]
    assert alvaro.files == ["class.zip/Álvaro Gil_12_assignsubmission_file/work.ZIP/answers.html"]
    assert [Path(f).name for f in zoe.files] == ["answers.html", "essay.docx", "onlinetext.html"]
    assert "Bo Li" in bo.files[0]
    assert bo.notes == ["This is not a sheet of answers from lv."]


def test_canvass_zip_does_too_and_a_damaged_second_sheet_is_named():
    files = {
        "dayzoe_123_456_answers.html": sheet_of("Zoe"),
        "dayzoe_123_457_photo.png": bytes(2_000_000),
        "dayzoe_123_text.html": b"<p>Done</p>",
        "libo_LATE_124_458_work.zip": zip_of({"a\\b.html": sheet_of("Bo"), "notes.txt": b"Hi"}),
        "libo_LATE_124_459_answers-1.html": SHEET[:900],
        "__MACOSX/._dayzoe_123_456_answers.html": b"\0",
    }
    bo, zoe, cut = collected({"BIO_101_2030_submissions.zip": zip_of(files)})
    assert [(row.name, len(row.files), row.notes) for row in (bo, zoe)] == [
        ("Bo", 2, []),
        ("Zoe", 3, []),
    ]
    assert "damaged or cut short" in cut.notes[0]


def test_a_lesson_in_a_zip_counts_unless_a_student_handed_it_in():
    changed = LESSON.replace(b"Level off.", b"Stop.")
    (row,) = collected({"c.zip": zip_of({"a.html": SHEET, "pond.toml": changed})})
    assert row.lesson.steps[0].options[0].label == "Stop."
    row, _file = collected({"c.zip": zip_of({"a.html": SHEET, "al_123_456_pond.toml": changed})})
    assert row.lesson.steps[0].options[0].label == "Level off."


@pytest.mark.parametrize("encoding", ["utf-8", "cp437"])
def test_names_in_a_zip_that_does_not_give_their_encoding(encoding):
    raw = "Zoë".encode(encoding)
    data = zip_of({"Q" * len(raw) + ".html": SHEET}).replace(b"Q" * len(raw) + b".", raw + b".")
    assert collected({"c.zip": data})[0].files == ["c.zip/Zoë.html"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (ONE[:-30], "damaged or cut short"),
        (b"", "damaged or cut short"),
        (with_entry(ONE, 16, "<I", 0), "damaged or cut short"),  # its checksum
        (with_entry(ONE, 24, "<I", 10), "damaged or cut short"),  # it understates its size
        (with_entry(ONE, 24, "<I", 4 * 10**9), "too large to be a sheet"),
        (with_entry(ONE, 8, "<H", 1), "has a password"),
        (zip_of({"a.html": SHEET}, zipfile.ZIP_BZIP2), "cannot unpack this kind"),
        (zip_of({"folder/": b""}), "is empty"),
        (zip_of({"b.zip": zip_of({"c.zip": zip_of({"d.zip": ONE})})}), "inside too many"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_zip_that_cannot_be_read_is_named_and_spoils_no_other(data, words):
    good, bad = collected({"a.zip": data, "b.zip": ONE})
    assert good.total == 4
    assert bad.files[0].startswith("a.zip")
    assert words in bad.notes[0]


def test_limits_are_applied_before_anything_is_unpacked(monkeypatch):
    many = zip_of({f"{k}.html": b"" for k in range(2001)})
    bomb = with_entry(zip_of({"inner.zip": b""}), 24, "<I", 200_000_001)
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *_: pytest.fail("it unpacked a file"))
    for data in (many, bomb, b"PK\x01\x02" * 20_001):
        assert "2,000 files and 200 MB" in collected({"a.zip": data})[0].notes[0]
    monkeypatch.setattr(submissions, "MAX_ZIP_BYTES", len(ONE))
    with pytest.raises(LvError, match="MB of zip files"):
        collected({"a.zip": ONE, "b.zip": ONE})


def test_zips_share_one_limit_once_unpacked(monkeypatch):
    monkeypatch.setattr(submissions, "MAX_ZIP_BYTES", 2 * len(SHEET) - 1)
    first, second = collected({"a.zip": ONE, "b.zip": ONE})
    assert first.total == 4
    assert "was not opened" in second.notes[0]


def test_any_damage_to_a_zip_gives_a_row():
    draw = random.Random(1)
    for _trial in range(300):
        data = bytearray(zip_of({"é.txt": b"text" * 9, "b/c.zip": zip_of({"d": b"e"})}))
        for _byte in range(3):
            data[draw.randrange(len(data))] = draw.randrange(256)
        assert all(row.notes for row in collected({"a.zip": bytes(data)}) or [None])


def test_names_are_in_a_readers_order_whatever_their_normal_form():
    names = ["adam", "Álvaro", "Ana 2", "Ana 10", "Łukasz", "Luz", "O'Neil", "Øystein", "Zoe"]
    typed = [*names, unicodedata.normalize("NFD", "Álvaro")][::-1]
    rows = collected({f"{k}.html": sheet_of(name) for k, name in enumerate(typed)})
    assert [row.name for row in rows] == names
    assert len(rows[1].files) == 2


def test_in_spanish_the_letter_after_n_is_its_own():
    assert sorted(["Nuria", "Ñaki", "Olga"], key=alphabetical) == ["Ñaki", "Nuria", "Olga"]
    use_language("es")
    try:
        assert sorted(["Olga", "Ñaki", "Nuria"], key=alphabetical) == ["Nuria", "Ñaki", "Olga"]
    finally:
        use_language("en")


def test_the_command_saves_the_pages_bytes(tmp_path, capsys):
    (tmp_path / "class.zip").write_bytes(data := zip_of(MOODLE))
    out = tmp_path / "class.csv"
    assert main(["collect", str(tmp_path / "class.zip"), "--out", str(out)]) == 0
    assert out.read_bytes() == class_file(collected({"class.zip": data}))
    assert out.read_bytes().startswith(b"\xef\xbb\xbfname,")
    assert not capsys.readouterr().out
    assert main(["collect", str(tmp_path / "class.zip")]) == 0
    assert next(csv.DictReader(io.StringIO(capsys.readouterr().out)))["name"] == "Álvaro"
    assert main(["collect", str(tmp_path / "class.zip"), "--out", str(tmp_path)]) == 2
    assert "Cannot write" in capsys.readouterr().err
