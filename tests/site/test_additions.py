"""`--add`."""

import re
from pathlib import Path

import pytest

from lv.cli import main
from lv.lessons import built_in_lessons
from lv.site.additions import added_files

SAMPLES = Path(__file__).parents[1] / "samples"
MODEL = re.sub(
    r'(?m)^id = ".*"', 'id = "pond"', (SAMPLES / "model-v1.toml").read_text("utf-8"), count=1
)
LESSON = """format = 1
id = "in-the-pond"
title = "In the pond"

[[steps]]
scenario = "model=pond"
question = "How long is a cycle?"
number = "period"
measures = { period = "period" }
answer = "It takes {period}."
"""


def test_files_are_named_by_their_ids_and_models_are_read_first(tmp_path):
    (tmp_path / "a.toml").write_text(LESSON, encoding="utf-16", newline="\r\n")
    (tmp_path / "models").mkdir()
    (tmp_path / "models/z.toml").write_text(MODEL, encoding="utf-8")
    for ignored in ("notes.txt", "._a.toml"):
        (tmp_path / ignored).write_bytes(b"\xff")
    assert added_files([tmp_path / "a.toml", tmp_path]) == {
        "lv/models/pond.toml": MODEL.encode(),
        "lv/lessons/own-in-the-pond.toml": LESSON.encode(),
    }


@pytest.mark.parametrize(
    ("texts", "complaint"),
    [
        ([], "has no .toml files"),
        (["format = "], r"0\.toml is not valid TOML"),
        ([LESSON], r"0\.toml.*pond"),
        ([MODEL, MODEL], r"1\.toml, id: “pond” is taken.*0\.toml"),
        ([MODEL.replace('"pond"', '"classic"')], r"0\.toml, id: “classic” is taken"),
        ([MODEL, LESSON.replace("in-the-pond", built_in_lessons()[0].id)], r"1\.toml, id: .*taken"),
    ],
    ids=["empty", "not TOML", "no model", "twice", "built-in model", "built-in lesson"],
)
def test_a_mistake_stops_the_build_and_is_named(texts, complaint, tmp_path, capsys):
    for number, text in enumerate(texts):
        (tmp_path / f"{number}.toml").write_text(text, encoding="utf-8")
    assert main(["build", "--out", str(tmp_path / "out"), "--add", str(tmp_path)]) == 2
    assert re.search(complaint, capsys.readouterr().err)
    assert not (tmp_path / "out").exists()


def test_serve_names_a_missing_file(tmp_path, capsys):
    assert main(["serve", "--port", "0", "--add", str(tmp_path / "nowhere.toml")]) == 2
    assert re.search(r"Cannot read .*nowhere\.toml", capsys.readouterr().err)
