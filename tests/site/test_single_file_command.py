"""`lv build --single-file`."""

import pytest

from lv.cli import main


def test_it_writes_the_file_that_the_site_offers_over_an_earlier_one(built_files, tmp_path):
    file = tmp_path / "lv.html"
    file.write_bytes(built_files["lv-offline.html"][:5000])
    assert main(["build", "--single-file", str(file)]) == 0
    same = file.read_bytes() == built_files["lv-offline.html"]
    assert same
    assert file.stat().st_size <= 38_000_000


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("mine.html", "lv did not build it"), ("lv", "ends in .html"), ("mine.html/a.html", "Cannot")],
)
def test_a_bad_destination_is_refused(name, complaint, tmp_path, capsys):
    (tmp_path / "mine.html").write_bytes(b"my thesis")
    assert main(["build", "--single-file", str(tmp_path / name)]) == 2
    assert complaint in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"my thesis"]


def test_a_destination_is_needed(capsys):
    assert main(["build"]) == 2
    assert "--single-file" in capsys.readouterr().err
