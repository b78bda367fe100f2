"""Forms, fits, files and drafts: what is on screen is what a link, a copy or a lesson holds."""

import json
from pathlib import Path

import pytest

from lv import LvError
from lv.experiments.data_jobs import fit_each
from lv.jobs import finish
from lv.lessons.marking import run_step
from lv.lessons.packing import PACKED, lesson_text
from lv.page import (
    address,
    data,
    editor,
    experiments,
    files,
    fits,
    lessons,
    numbers,
    panels,
    script,
    simulator,
    storage,
    undo,
    writing,
)
from lv.page.results import Results
from lv.page.shelf import earlier
from lv.page.state import Editor
from lv.state.files import scenario_file
from lv.state.links import encode, from_link
from lv.state.packing import packed
from visiting import link_of, on_screen, open_table, reloaded, visit

SAMPLES = Path(__file__).parents[1] / "samples"
POND = (SAMPLES / "model-v1.toml").read_text("utf-8")
COUNTS = "day,Alice's count\n0,10\n1,16\n2,24\n3,33\n4,44\n5,57\n6,67"


@pytest.mark.parametrize(
    ("tool", "form"),
    [
        ("chance", {"chance.runs": "1000", "chance.until": "30"}),
        ("diagram", {"diagram.x.name": "gamma", "diagram.x.high": "3", "diagram.count": "9"}),
        ("map", {"map.y.name": "N", "map.y.low": "5", "map.count": "7"}),
        ("numbers", {"numbers.every": "2.5", "numbers.species": "P", "numbers.level": "12"}),
    ],
)
def test_a_form_is_in_the_link_and_the_command_line_passes_over_it(tool, form):
    session = visit(f"tool={tool}")
    for key, text in form.items():
        session.change(key, text)
    assert form.items() <= on_screen(visit(link_of(session)).state)["boxes"].items()
    assert from_link(link_of(session)) == (session.state.scenario, [])


def test_a_form_that_was_only_looked_at_leaves_the_link():
    session = visit()
    before = link_of(session)
    for name in ("diagram", "map", "chance", ""):
        session.do(panels.open_panel, name)
    assert (link_of(session), session.state.past) == (before, ())


def test_the_copied_table_is_that_of_the_present_model_and_boxes():
    session = visit("tool=numbers&numbers.every=20")
    assert len(numbers.table_text(session.state, ",").split()) == 6
    session.change("numbers.every", "0")
    with pytest.raises(LvError):
        numbers.table_text(session.state, ",")
    session.do(simulator.choose_model, "sir")
    head, first, *_rest = numbers.table_text(session.state, ",").split()
    assert (head, tuple(map(float, first.split(",")))) == (
        "t,S,I,R",
        (0, *session.state.scenario.problem.start),
    )


def test_a_click_on_a_map_loads_its_cell():
    session = visit("tool=map&map.x.name=alpha&map.x.low=0&map.x.high=2&map.count=3")
    across, up = experiments.plan_map(session.state)
    session.do(experiments.pick, {across: 1.4, up: up.high * 9})
    values = session.state.scenario.values
    assert (values["alpha"], values[up.name]) == (1, up.high)


def test_a_result_is_given_only_for_its_own_inputs():
    def refuse(_result):
        raise LvError("Too much.")

    results, late = Results(), []
    results.ask("runs", 1, late.append)
    assert results.ask("runs", 2, refuse).refusal == "Too much."
    late[0].take("old")
    assert results.ask("runs", 2, late.append).value is None


def test_fits_keep_their_intervals_their_held_values_and_their_ranking():
    session = visit("model=growth&tool=data")
    open_table(session, COUNTS)
    session.do(fits.fit)
    session.change("fit.hold.K", "1")
    for value in ("90", "120", "120"):
        session.change("set.K", value)
        session.do(fits.fit)
    asked = session.state.fits
    session.do(fits.compare)
    assert len(asked) == 3 < len(session.state.fits)
    assert (session.state.fits[-3:], fits.chosen(session.state)) == (asked, asked[-1])
    assert "Alice" not in link_of(session)

    received = visit(link_of(session))
    assert "table is not in this link" in received.state.notice.sentences[0]
    open_table(received, COUNTS)
    assert on_screen(received.state) == on_screen(session.state)
    ((request, found),), _none = finish(fit_each(asked[-1:], session.state.observations))
    session.do(fits.arrived, request, found)
    assert session.state.scenario.values["r"] == pytest.approx(found.scenario.values["r"], rel=1e-4)
    assert (session.state.scenario.values["K"], "r" in found.intervals) == (120, True)

    session.do(data.remove)
    assert not session.state.fits
    session.do(undo.travel, True)
    assert fits.chosen(session.state) == asked[-1]


def test_a_model_file_travels_whole():
    session = visit()
    session.do(files.open_own, POND, "pond.toml")
    session.change("set.grazing", "full")
    assert from_link(link_of(session)) == (session.state.scenario, [])


def test_a_lesson_that_came_by_link_stays_in_the_list():
    text = (SAMPLES / "lesson-v2.toml").read_text("utf-8")
    session = visit(encode([(PACKED, packed(text))]))
    name = session.state.lesson.id
    session.do(lessons.go_to_lesson, "")
    later = visit(link_of(session), after=session)
    later.do(lessons.go_to_lesson, name)
    assert visit(link_of(later)).state.lesson.id == name


def test_a_question_about_the_columns_waits_through_a_reload():
    session = visit("model=competition&tool=data")
    open_table(session, "day,a,b,c\n0,5,9,2\n1,8,7,3\n2,9,4,7\n3,14,3,8")
    for species, column in ("N1", "c"), ("N2", "a"):
        session = reloaded(session)
        assert (session.state.data.problem.species, session.state.observations) == (species, None)
        session.do(data.give_column, species, column)
    state = reloaded(session).state
    assert (state.data.problem, state.scenario.problem.start) == (None, (2, 5))


def test_a_link_that_names_every_column_is_not_asked_about():
    assert visit("model=growth&data=hare-lynx").state.data.problem.species == "N"
    state = visit("model=growth&data=hare-lynx&data.N=%232").state
    assert [series.name for series in state.observations.series] == ["Lynx"]


def test_pins_and_a_table_that_the_last_release_left_in_a_tab():
    pins = [[scenario_file(from_link("set.alpha=2").scenario), 120.0]]
    table = {"origin": {"record": True}, "columns": {"N": "", "P": "#1"}, "start": None}
    state = visit(encode(storage.first_settings(pins, table))).state
    assert (state.pins[0].scenario.values["alpha"], state.pins[0].until) == (2, 120)
    assert [i for i, _series in state.observations.observed] == [1]


@pytest.mark.parametrize(
    "link",
    [
        "pin=x",
        "pin=5,model=none",
        "data=x",
        "data=mystery,z,",
        "data=hare-lynx&data.N=none",
        "data=hare-lynx&data-start=3000",
        "data=hare-lynx&fit=loss%3Dcubes",
        "tool=none",
        "model-zip=eNp",
        "lesson=cull&changed=1&set.none=1",
    ],
)
def test_a_damaged_part_of_a_link_is_named(link):
    state = visit(link).state
    assert state.notice.problem or state.data.problem


def test_sheets_add_up_however_soon_they_come():
    session = visit()
    for batch in ([("a", b"1")], [("b", b"2"), ("a", b"1")]):
        session.do(files.add_sheets, batch)
    assert session.state.sheets == (("a", b"1"), ("b", b"2"))


def asking(session, kind):
    session.do(writing.add)
    for name in ("title", "question"):
        session.do(writing.type_in, name, "Mine")
    session.do(writing.set_up, "kind", kind)


def test_a_draft_outlasts_starting_from_others():
    session = visit("tool=write")
    asking(session, "open")
    mine = session.state.draft
    for name in ("cull", "chaos", "."):
        session.do(writing.start_from, name)
    assert mine in earlier(visit(after=session).state.shelf, "draft", "")
    session.do(writing.bring_back, mine)
    assert json.loads(reloaded(session).state.draft)["title"] == "Mine"


def test_a_step_that_fails_its_check_is_not_handed_out():
    session = visit("model=growth&tool=write")
    asking(session, "goal")
    with pytest.raises(LvError, match=r"Step 1: .*meets this goal already"):
        finish(writing.draft_in(session.state.draft).checked_lesson())


def test_a_changed_model_file_leaves_earlier_steps_and_opened_lessons_alone():
    session, answers = visit("tool=write"), []
    for text in (POND, POND.replace("value = 0.25", "value = 0.4")) * 2:
        session.do(files.open_own, text, "pond.toml")
        asking(session, "number")
        draft = writing.draft_in(session.state.draft)
        answers.append(finish(draft.check(len(answers))).values)
    lesson = finish(draft.checked_lesson())
    assert [finish(run_step(step)).values for step in lesson.steps] == answers
    assert (answers[0] != answers[1], len(lesson.content["models"])) == (True, 2)

    plain = lesson_text({**lesson.content, "models": [], "steps": lesson.content["steps"][:1]})
    for text in (POND, plain, POND.replace("value = 0.25", "value = 0.4")):
        session.do(files.open_own, text, "file.toml")
    later = visit(f"lesson={lesson.id}", after=session)
    assert finish(run_step(later.state.step)).values == answers[0]
    assert address.place(later.state)[2:4] == ("lessons", lesson.id)


@pytest.mark.parametrize(
    ("making", "removing"),
    [
        ((editor.type_in, Editor("y' = -q y")), (editor.put, Editor(""))),
        ((script.type_in, "print(1)"), (script.put, None)),
        ((writing.start_from, "cull"), (writing.remove, 4)),
        ((files.open_own, POND, "pond.toml"), (files.forget_own,)),
        ((files.add_sheets, [("a", b"1")]), (files.drop_sheets,)),
    ],
)
def test_undo_brings_back_what_a_button_removed(making, removing):
    def made(state):
        return state.scenario, state.editor, state.script, state.draft, state.library, state.sheets

    session = visit()
    session.do(*making)
    before = made(session.state)
    session.do(*removing)
    assert made(session.state) != before
    session.do(undo.travel, True)
    assert made(session.state) == before
