"""Writing the site never harms what lv did not write."""

import pytest

from lv.cli import main
from lv.errors import LvError
from lv.site import write_folder
from lv.site.folder import RECORD


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != RECORD)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize("out", [".", "index.html"])
def test_a_foreign_folder_or_file_is_left_alone(out, tmp_path, capsys):
    (tmp_path / "index.html").write_bytes(b"my thesis")
    assert main(["build", "--out", str(tmp_path / out)]) == 2
    assert "lv did not build it" in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"my thesis"]


def test_a_rebuild_removes_only_its_own_stale_files(tmp_path):
    write_folder({"index.html": b"1", "old/a.js": b"a", "kept/b.js": b"b"}, tmp_path)
    (tmp_path / "kept/mine.txt").write_bytes(b"mine")
    write_folder({"index.html": b"2"}, tmp_path)
    assert contents(tmp_path) == {"index.html": b"2", "kept/mine.txt": b"mine"}
    assert not (tmp_path / "old").exists()


def test_a_damaged_record_cannot_reach_outside_the_folder(tmp_path):
    (tmp_path / "neighbour").touch()
    write_folder({}, tmp_path / "out")
    (tmp_path / "out" / RECORD).write_text("../neighbour\n")
    write_folder({}, tmp_path / "out")
    assert (tmp_path / "neighbour").exists()


def test_a_build_that_stopped_halfway_is_taken_up_again(tmp_path):
    with pytest.raises(LvError, match="Cannot write the site"):
        write_folder({"a": b"a file", "a/b": b"cannot lie inside a file"}, tmp_path)
    write_folder({"index.html": b"1"}, tmp_path)
    assert contents(tmp_path) == {"index.html": b"1"}
