"""Writing a lesson, putting it in a link, reaching goals, and collecting the sheets."""

import base64
import csv
import io
import json
import random
import zlib
from pathlib import Path

import pytest

from lv.cli import main
from lv.errors import LvError
from lv.jobs import finish
from lv.lessons import built_in_lessons
from lv.lessons.answers import Answers
from lv.lessons.collecting import class_csv, collect
from lv.lessons.drafts import Draft, Goal, goal_of
from lv.lessons.files import read_lesson
from lv.lessons.goals import attempt_text, judge
from lv.lessons.library import Library
from lv.lessons.marking import run_step
from lv.lessons.packing import PACKED, PLAIN, carried_text, lesson_text
from lv.lessons.sheets import data_block, file_name
from lv.lessons.spreads import spread_chart
from lv.state.packing import packed
from support import linked

SAMPLES = Path(__file__).parents[1] / "samples"
LESSON = read_lesson((SAMPLES / "lesson-v2.toml").read_text(encoding="utf-8"), "sample")
CURVE = finish(run_step(LESSON.steps[2])).curve
RIGHT = [0, 100.0, CURVE, "Light", "set.K=40"]


def sheet(name, predictions=RIGHT, why="", lesson=LESSON):
    answers = Answers()
    for k, prediction in enumerate(predictions):
        answers = answers.given(lesson, k, prediction, why)
    block = data_block(lesson, name, "2030-01-02", answers, built_in=False)
    return f"<html><head>{block}</head><p>Total: 4 of 4</p>".encode()


def collected(*files):
    named = [f if isinstance(f, tuple) else (f"{k}.html", f) for k, f in enumerate(files)]
    return finish(collect(named, Library())).rows


def table(rows):
    return list(csv.DictReader(io.StringIO(class_csv(rows))))


@pytest.mark.parametrize("lesson", [*built_in_lessons(), LESSON], ids=lambda lesson: lesson.id)
def test_any_lesson_can_be_edited_saved_and_sent_in_a_link(lesson):
    copy = Draft(json.loads(json.dumps(Draft.of(lesson).content))).lesson()
    again = read_lesson(carried_text({PACKED: packed(lesson_text(copy.content))}), "link")
    assert again.steps == lesson.steps
    assert again.id not in {each.id for each in built_in_lessons()}


def test_a_lesson_is_written_step_by_step():
    draft, scenario = Draft(), linked("eq=x' = -k x&start.x=8&horizon=2&event=at 1: x = 2 x")
    draft.content["title"] = 'Décroissance "x" \\ \x7f\ud800'
    draft.add(scenario)
    (step,) = draft.steps
    for change, problem in (
        (lambda: step.update(question="Up\nor down?"), "Step 1: Type a question"),
        (lambda: step.update(options=[{"label": "Up"}, {"label": "Down"}]), "Type each answer"),
        (lambda: draft.tick(step, 1), "Tick the right answer"),
    ):
        with pytest.raises(LvError, match=problem):
            draft.lesson()
        change()
    first = draft.lesson()
    assert first.id.startswith("decroissance-x-")
    assert first.steps[0].scenario.same_run(scenario)
    assert finish(run_step(first.steps[0])).right_option == 1
    draft.set_kind(step, "goal", scenario)
    draft.set_goal(step, goal := Goal("x", "end >", "3"), scenario)
    assert goal_of(step) == goal
    assert draft.lesson().id != first.id


@pytest.mark.parametrize(
    "stored", [7, {"steps": [1]}, {"steps": [{"options": [[]]}]}, {"title": 3, "steps": []}]
)
def test_a_stored_draft_of_the_wrong_shape_is_passed_over(stored):
    assert Draft(stored).steps == []


def test_a_link_is_refused_past_its_limits_packed_or_not():
    bomb = base64.urlsafe_b64encode(zlib.compress(b"#" * 20_000_000)).decode()
    noise = base64.b64encode(random.Random(1).randbytes(30_000)).decode()
    assert len(bomb) < 30_000
    for page in ({PACKED: bomb}, {PLAIN: "#" * 30_001}, {PACKED: noise}):
        with pytest.raises(LvError, match="30,000 characters, and 200 kB once unpacked"):
            carried_text(page)
    with pytest.raises(LvError, match="Use its file instead"):
        packed(noise)
    for damaged in (packed("title = 'a lesson'")[:-3], "é", "abcde"):
        with pytest.raises(LvError, match="damaged"):
            carried_text({PACKED: damaged})
    assert carried_text({PLAIN: "format = 2"}) == "format = 2"


@pytest.mark.parametrize(
    ("attempt", "met", "words"),
    [
        ("", False, "The highest Fronds F up to t = 20: 99.96; it must be below 50."),
        ("set.K=49.9", True, "reached"),
        ("event=every 1: F = 10", True, "reached"),
        ("set.r=0", False, "only these may be changed: K, interventions"),
        ("horizon=1", False, "only these"),
        ("event=when F > 20: F = 20", False, "this run has none"),
        ("set.K=x", False, "must be a number"),
    ],
)
def test_the_engine_checks_a_goal(attempt, met, words):
    result = finish(judge(LESSON.steps[4], attempt))
    assert words in result.sentence
    assert result.met == met


def test_an_attempt_holds_the_students_changes_but_not_their_method():
    step = LESSON.steps[4]
    tried = step.scenario.with_value("K", 40).with_setting("dt", "9").with_event("at 1: F = 0")
    assert attempt_text(step, tried) == "set.K=40&event=at%201%3A%20F%20=%200"
    with pytest.raises(LvError, match="this step's model"):
        attempt_text(step, linked(""))


def test_the_goal_in_the_lesson_on_culls_can_be_reached():
    step = next(each for each in built_in_lessons() if each.id == "cull").steps[-1]
    assert not finish(judge(step, "")).met
    assert finish(judge(step, "event=at 0: N = 0.5 N&event=at 0: P = P %2B 8")).met


def test_marks_are_worked_out_again_and_text_stays_text():
    wrong = [1, -3.0, [20.0] * 81, "=cmd|' /C calc'!A0", ""]
    good, bad = table(collected(sheet("Zed", wrong, "@why\n</script>"), sheet("+Ann")))
    assert [good[key] for key in ("name", "total", "out_of", "date")] == [
        "'+Ann",
        "4",
        "4",
        "2030-01-02",
    ]
    assert [bad[f"mark_{k}"] for k in range(1, 6)] == ["0", "0", "0", "", "0"]
    assert (bad["total"], bad["prediction_1"], bad["prediction_2"]) == ("0", "'=Die", "-3.0")
    assert (bad["prediction_4"][:2], bad["why_1"]) == ("'=", "'@why\n</script>")
    assert file_name(LESSON, "../Zoë O'Neil: <b>") == "Zoë-O-Neil-b-pond-life-answers.html"


def test_a_student_cannot_tick_another_answer_in_their_own_copy():
    honest = [sheet(name, [1]) for name in "AB"]
    draft = Draft(json.loads(json.dumps(LESSON.content)))
    draft.tick(draft.steps[0], 1)
    forged = sheet("C", [1], lesson=read_lesson(lesson_text(draft.content), ""))
    own = "pond.toml", (SAMPLES / "lesson-v2.toml").read_bytes()
    for files in ([forged, *honest], [forged, own]):
        row = collected(*files)[-1]
        assert (row.name, row.total) == ("C", 0)
        assert "differs" in row.notes[0]


def test_duplicates_and_damaged_sheets_are_named():
    whole = sheet("Ann")
    rows = collected(
        *(whole, sheet(" ann"), sheet("Bo"), sheet("Bo", [1]), whole[:300], b"\x89PNG", b""),
        whole.replace(b'"format": 2', b'"format": 3'),
        whole.replace(b"Ann", b"Cy").replace(b"[0, 100.0", b"[true, NaN"),
    )
    notes = {row.files[0]: " ".join(row.notes) for row in rows}
    assert sorted(file for row in rows for file in row.files) == [f"{k}.html" for k in range(9)]
    assert notes["0.html"] == "1.html is a copy of it."
    assert notes["2.html"] == "The same name is on other answers, in 3.html."
    assert "damaged or cut short" in notes["4.html"]
    assert "not a sheet" in notes["5.html"]
    assert "Update lv" in notes["7.html"]
    assert notes["8.html"].count("cannot be read") == 2


def test_sheets_of_each_version_open(capsys):
    assert main(["collect", *map(str, sorted(SAMPLES.glob("sheet-*.html")))]) == 0
    rows = {row["name"]: row for row in csv.DictReader(io.StringIO(capsys.readouterr().out))}
    assert {name: row["total"] for name, row in rows.items()} == {
        "Student <1>": "2",
        "Alumna Ñ": "0",
        "Student 2": "4",
    }
    assert rows["Alumna Ñ"]["prediction_1"] == "Prey fall and predators rise."
    (row,) = collected((SAMPLES / "sheet-v1-en.html").read_bytes())
    curve = finish(run_step(row.lesson.steps[1])).curve
    # The sample traces the curve as that version drew it, from the nearest stored rows.
    assert row.answers[1].prediction == pytest.approx(curve, rel=0.03)


def test_a_folder_of_300_sheets_gives_300_rows_and_a_chart_for_each_question(tmp_path, capsys):
    draw = random.Random(3)
    for k in range(300):
        guesses = [
            k % 2,
            draw.gauss(100, 20),
            [x * draw.random() for x in CURVE],
            "a",
            f"set.K={k + 1}",
        ]
        (tmp_path / f"{k}.html").write_bytes(sheet(f"Student {k}", guesses))
    (tmp_path / ".DS_Store").write_bytes(b"\0")
    assert main(["collect", str(tmp_path)]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert (len(rows), sum(row["mark_1"] == "1" for row in rows)) == (300, 150)
    assert sum(row["mark_5"] == "1" for row in rows) == 50
    chart = spread_chart(finish(run_step(LESSON.steps[0])), [0, 1, 1], 1)
    assert [mark.label for mark in chart.legend()] == ["A: Level off. ✓", "B: =Die"]
    assert main(["collect", str(tmp_path / "none")]) == 2
