"""Numbers as they are typed, in either language, and as they were stored."""

import random
import re
from pathlib import Path

import pytest

import lv
from lv.cli import main
from lv.equations.numbers import plain, read_number, short, with_powers
from lv.equations.printing import exact
from lv.equations.typed_numbers import check_numbers
from lv.errors import LvError
from lv.lessons.conditions import read_condition
from lv.lessons.drafts import goal_of
from lv.lessons.measures import read_measure
from lv.models.files import read_model
from lv.state.editing import EXAMPLES
from lv.state.links import from_link
from lv.state.scenario import Scenario
from pastes import BOOKS, LATEX, PROGRAMS

ASKS, REFUSED = "asks", "refused"
RATE = "N' = r N (1 - N/K)"
ALIKE = {
    "0,5": 0.5,
    "0.5": 0.5,
    ",5": 0.5,
    "1,5": 1.5,
    "0,125": 0.125,
    "0.125": 0.125,
    "5.": 5,
    "1,2345": 1.2345,
    "1,00": 1,
    "1234.567": 1234.567,
    " 12 ": 12,
    "−2,5": -2.5,
    "12,500.5": 12500.5,
    "1.500,5": 1500.5,
    "1,000,000": 1e6,
    "1.000.000": 1e6,
    "1 000": 1e3,
    "1\u00a0000": 1e3,
    "1\u2009500,125": 1500.125,
    "1\u202f500.125": 1500.125,
    "4.4 × 10⁻²⁴": 4.4e-24,
    "−10⁶": -1e6,
    "2 x 10^3": 2e3,
    "1.125e-7": 1.125e-7,
    "1,5E3": 1500,
    **dict.fromkeys(["1,00,000", "1,000,00", "1,,000", "12 34", "0 500", "1,000 000"], REFUSED),
    **dict.fromkeys(["1.000.5", "1.125,", "1234,567.8", "", ",", "e3", "2 10³", "10^99"], REFUSED),
    **dict.fromkeys(["nan", "1_000", "1e2 × 10³", "1" * 100], REFUSED),
}
APART = {
    "1,000": (1000, ASKS),
    "-12,500": (-12500, ASKS),
    "1.500": (1.5, ASKS),
    "1.125": (1.125, ASKS),
    "1000,000": (ASKS, 1000),
    "6,022 × 10⁻²": (ASKS, 0.06022),
}


def outcome(text, language, **options):
    try:
        stored = plain(text, language, **options)
    except LvError:
        return ASKS
    try:
        return read_number(stored, "x")
    except LvError:
        return REFUSED


def offered(text, language):
    """The values of the two spellings that the question about a text offers."""
    with pytest.raises(LvError) as question:
        plain(text, language)
    spellings = re.search(r"Type (\S+) if .* or (\S+) if", str(question.value)).groups()
    return tuple(outcome(spelling, language) for spelling in spellings)


@pytest.mark.parametrize(
    ("text", "wanted"), [*((t, (x, x)) for t, x in ALIKE.items()), *APART.items()]
)
def test_forms_in_english_and_spanish(text, wanted):
    assert (outcome(text, "en"), outcome(text, "es")) == wanted


def test_a_count_is_not_asked_about():
    for language in ("en", "es"):
        read = [outcome(text, language, whole=True) for text in ("1.000", "2,500", "2,5")]
        assert read == [1000, 2500, 2.5]


def test_the_question_offers_a_way_to_type_each_reading():
    assert offered("1,000", "es") == (1000, 1)
    assert offered("10.000", "es") == (10000, 10)
    assert offered("−1.500", "es") == (-1500, -1.5)
    assert offered("1,125", "es") == (1125, 1.125)
    assert offered("1234,567", "en") == (1234567, 1234.567)


def test_what_lv_writes_never_reads_back_as_another_number():
    draw, asked = random.Random(1), 0
    for _ in range(3000):
        power = draw.choice([draw.randint(-30, 13), draw.randint(-1, 4)])
        value = float(f"{draw.uniform(-10, 10):.{draw.randint(0, 8)}f}e{power}")
        rounded = float(short(value).replace("−", "-"))
        for text, meant in ((exact(value), value), (with_powers(short(value)), rounded)):
            assert outcome(text, "en") == meant
            if outcome(text, "es") == ASKS:  # typed anew; a box knows the text that lv gave it
                asked += 1
                assert offered(text, "es")[1] == meant
            else:
                assert outcome(text, "es") == meant
    assert asked > 100


def test_a_stored_comma_is_always_decimal():
    link = "model=classic&set.alpha=1,125&start.N=1234,567&horizon=12,500&turn=35,020"
    scenario, problems = from_link(link)
    assert not problems
    assert (scenario.values["alpha"], scenario.start["N"]) == (1.125, 1234.567)
    assert (scenario.view.horizon, scenario.view.turn) == (12.5, (35, 20))
    assert from_link("eq=N' = rN&set.rN=1,500").scenario.values["rN"] == 1.5
    assert read_condition("x > 1,500", ["x"]).parts == (("x", ">", 1.5),)
    assert read_measure("end N with set.alpha=1,500", scenario).scenario.values["alpha"] == 1.5
    level = goal_of({"goal": "x > 1,500", "measures": {"x": "end N"}}).level
    assert read_number(level, "level") == 1.5
    text = (Path(lv.__file__).parent / "models" / "classic.toml").read_text(encoding="utf-8")
    model = read_model(text + '\n[view]\nhorizon = "12,500"\n', "mine.toml")
    assert Scenario.of(model).view.horizon == 12.5


def test_commands_and_python_read_as_in_english(capsys):
    typed = ["--equation", RATE, "--set", "K=1,000", "--start", "N=1,000", "--set", "r=0,5"]
    assert main(["run", *typed, "--until", "1,000", "--every", "1 000"]) == 0
    assert capsys.readouterr().out.split()[-1] == "1000.0,1000.0"
    assert main(["sweep", "classic", "--vary", "alpha=1,000:2:10"]) == 2
    assert "from a lower to a higher" in capsys.readouterr().err
    assert lv.scenario("classic").with_setting("size", "2,500").chance.size == 2500


@pytest.mark.parametrize(
    "line",
    [
        *("K = 1,000", "N(0) = 1,500", "K = 1,500, r = 2", "K = 0,5, r = 2", "K <- 1,500"),
        *("K = r*1,500", "p = c(K=1,500)", "P' = P - 1,500, Q' = Q", "K = [1,000]"),
        *("z = min(1,000, N)", "z = min(1,500, N)", "z = if(t > 1,000, 2)", "z = H(t - 1,500)"),
        *("at 1,000: N = 5", "at 5: N = N - 1,000", "at 5: N = step(t - 1,500)"),
    ],
)
def test_a_comma_in_an_equations_number_is_refused(line):
    with pytest.raises(LvError, match=r"Line 2.*without a comma"):
        lv.scenario(equations=[RATE, line])


def test_a_comma_in_an_events_number_is_refused():
    with pytest.raises(LvError, match="without a comma"):
        lv.scenario("classic", events=["at 5: N = max(N - 1,000)"])


def test_commas_between_values_are_still_read():
    lines = [RATE + "  # about 1,000", "r, K = 1,500", "z = if(t > 5,100,200) + min(N,100)"]
    assert lv.scenario(equations=lines).values == {"r": 1, "K": 500}
    for example in EXAMPLES.values():
        check_numbers(example.text.split("\n"), "es")
    for paste in (*BOOKS, *LATEX, *PROGRAMS):
        check_numbers(paste.split("\n"))


def test_a_stored_link_with_such_a_comma_opens_as_it_did():
    scenario, problems = from_link(f"eq={RATE}&eq=K = 1,000, r = 2")
    assert (scenario.values, problems) == ({"r": 2, "K": 1}, [])


def test_spanish_asks_about_a_new_point_in_an_equation():
    for line in ("K = 1.500", "at 1.500: N = 5"):
        with pytest.raises(LvError, match=r"Line 2.*1500 if .* 1\.5 if"):
            check_numbers([RATE, line], "es", written="K = 11.500")
        check_numbers([RATE, line], "en")
        check_numbers([RATE, line], "es", written=line)
    check_numbers([RATE, "K <- 1.500"], "es")
