from pathlib import Path

import pytest

import lv
from lv.errors import LvError
from lv.experiments.fitting.columns import assign_columns
from lv.tables.dataset import Dataset, Series
from lv.tables.reading import read_text
from lv.tables.records import hare_and_lynx
from support import typed
from table_files import given_columns

SHARED = Path(__file__).parents[3] / "shared" / "data"
CLASSIC = lv.scenario("classic")
HARE, LYNX = (series.values for series in hare_and_lynx().series)
FLAT = (1.01,) + (1.0,) * (len(HARE) - 1)  # no clue to a role, yet not a constant


def table(**columns):
    times = tuple(map(float, range(len(HARE))))
    return Dataset("", "t", tuple(Series(name, times, v) for name, v in columns.items()))


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public data files are not here")
@pytest.mark.parametrize("headers", [True, False])
@pytest.mark.parametrize(
    ("file", "prey", "predator"),
    [
        ("hudson-bay-lynx-hare.csv", 1, 0),
        ("Lynx_Hare.csv", 1, 0),
        ("populations.txt", 0, 1),
        ("VeilleuxMS_fig11a.csv", 0, 1),
        ("gause_didinium.csv", 0, 1),
    ],
)
def test_public_files(file, prey, predator, headers):
    lines = (SHARED / file).read_bytes().splitlines()
    dataset = read_text(b"\n".join(x for x in lines if headers or x[:1].isdigit()), file)
    columns, _notes, warnings, question = assign_columns(dataset, CLASSIC)
    if len(dataset.series) > 2 and not headers:
        assert len(question.answers) == 4
        return
    assert columns == {"N": dataset.series[prey].name, "P": dataset.series[predator].name}
    assert ["is a guess" in text for text in warnings] == ([] if headers else [True])


def test_roles_come_from_the_equations_and_the_data():
    predator_first = typed("u' = u v - u", "v' = v - u v")
    assert given_columns(table(a=HARE, b=LYNX), predator_first) == {"u": "b", "v": "a"}


@pytest.mark.parametrize(
    ("model", "names", "expected"),
    [
        ("classic", "Lobos Alces", {"N": "Alces", "P": "Lobos"}),
        ("classic", "P N", {"N": "N", "P": "P"}),
        ("classic", "rabbits grass", {"N": "grass", "P": "rabbits"}),
        ("classic", "temperature lynx", {"P": "lynx"}),
        ("classic", "a", {"N": "a"}),
        ("growth", "births population", {"N": "population"}),
        ("food-chain", "lynx hare carrot", {"x": "carrot", "y": "hare", "z": "lynx"}),
        ("food-chain", "lynx hare", {"y": "hare", "z": "lynx"}),
        ("sir", "infected", {"I": "infected"}),
        ("competition", "species_2 species_1", {"N1": "species_1", "N2": "species_2"}),
    ],
)
def test_names(model, names, expected):
    dataset = table(**dict.fromkeys(names.split(), FLAT))
    assert given_columns(dataset, lv.scenario(model)) == expected


def test_names_win_over_the_data_with_a_warning():
    assigned = assign_columns(table(hare=LYNX, lynx=HARE), CLASSIC)
    assert assigned.columns == {"N": "hare", "P": "lynx"}
    assert "numbers suggest that “hare” eats “lynx”" in assigned.warnings[-1]


def test_competitors_go_by_order_and_say_so():
    assigned = assign_columns(table(b=LYNX, a=HARE, rain=FLAT), lv.scenario("competition"))
    assert assigned.columns == {"N1": "b", "N2": "a"}
    assert "a guess. Species 1: “b”. Species 2: “a”." in assigned.warnings[0]
    assert assigned.notes == ["Not used: “rain”."]


@pytest.mark.parametrize(
    ("model", "names", "species", "answers"),
    [
        ("growth", "nitrate od", "N", ["nitrate", "od"]),
        ("growth", "hare lynx", "N", ["hare", "lynx"]),
        (
            "growth",
            "urban_population births rural_population",
            "N",
            ["urban_population", "rural_population"],
        ),
        ("classic", "hare a b", "P", ["a", "b", ""]),
        ("classic", "hare rabbit lynx", "N", ["hare", "rabbit", ""]),
        ("competition", "a b c", "N1", ["a", "b", "c", ""]),
        ("sir", "sick infectious", "I", ["sick", "infectious", ""]),
    ],
)
def test_more_columns_than_species_is_a_question(model, names, species, answers):
    dataset, scenario = table(**dict.fromkeys(names.split(), FLAT)), lv.scenario(model)
    columns, _notes, _warnings, question = assign_columns(dataset, scenario)
    assert (question.species, list(question.answers)) == (species, answers)
    assert species not in columns
    assert assign_columns(dataset, scenario, {species: answers[1]}).columns[species] == answers[1]


def test_a_counter_or_a_treatment_is_not_taken_for_the_population():
    steps = tuple(10.0 + 5 * k for k in range(len(HARE)))
    dataset = table(visit=steps, dose=LYNX, seen=HARE)
    assert given_columns(dataset, lv.scenario("growth")) == {"N": "seen"}
    assert given_columns(dataset, CLASSIC) == {"N": "seen"}
    assert given_columns(table(seen=steps), lv.scenario("growth")) == {"N": "seen"}


def test_the_users_choice_comes_first():
    dataset = table(Hare=HARE, Lynx=LYNX)
    assert given_columns(dataset, CLASSIC, n="LYNX") == {"N": "Lynx", "P": "Hare"}
    assert given_columns(dataset, CLASSIC, prey="") == {"P": "Lynx"}


@pytest.mark.parametrize(
    ("given", "message"),
    [({"Q": "a"}, "N, P"), ({"N": "c"}, "“a”, “b”"), ({"N": "a", "P": "A"}, "two species")],
)
def test_a_bad_choice_is_explained(given, message):
    with pytest.raises(LvError, match=message):
        assign_columns(table(a=HARE, b=LYNX), CLASSIC, given)
