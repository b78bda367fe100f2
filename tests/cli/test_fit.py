import json
import math
from pathlib import Path

import pytest

import lv
from lv.cli import main
from lv.errors import LvError
from lv.experiments.fitting.mystery import mystery
from lv.experiments.fitting.observations import Observations
from lv.experiments.fitting.score import score
from lv.tables.records import hare_and_lynx

PUBLIC = Path(__file__).parents[3] / "shared" / "data"
FITTED = {"alpha": 0.481199, "beta": 0.0248318, "gamma": 0.926018, "delta": 0.0275330}
public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public data files are not here")


def fitted(command, arguments):
    return json.loads(command(f"fit {arguments} --json --resamples 0").out)


def test_a_fixed_start_is_the_first_observation(command):
    result = fitted(command, "classic --data hare-lynx --fix-start")
    assert (result["start"], result["points"]) == ({"N": 30, "P": 4}, 21)
    assert result["sse"] == pytest.approx(753.716, rel=1e-5)
    scenario = lv.scenario("classic", values=result["parameters"], start=result["start"])
    observations = Observations(hare_and_lynx().series, "")
    assert score(scenario, observations, "squares") == pytest.approx(result["sse"], rel=1e-6)


@public
@pytest.mark.parametrize(
    ("name", "unit"),
    [("hudson-bay-lynx-hare.csv", 1), ("Lynx_Hare.csv", 1), ("populations.txt", 1000)],
)
def test_three_files_give_one_fit(command, name, unit):
    result = fitted(command, f"classic --data {PUBLIC / name}")
    expected = {
        key: value / (unit if key in {"beta", "delta"} else 1) for key, value in FITTED.items()
    }
    assert result["parameters"] == pytest.approx(expected, rel=1e-3)
    assert result["sse"] == pytest.approx(594.745 * unit**2, rel=1e-5)


@public
def test_gause(command):
    result = fitted(command, f"competition --data {PUBLIC / 'gause_volume_mixture.csv'}")
    assert result["sse"] == pytest.approx(3874.2, rel=1e-3)


def test_mystery_data_hides_parameters_that_a_fit_finds():
    dataset, hidden = mystery(lv.scenario("classic"), 4)
    assert "simulated" in dataset.title
    assert hidden.values != lv.scenario("classic").values
    found = lv.fit(lv.scenario("classic"), dataset, loss="log", resamples=0).scenario
    assert dict(found.values) == pytest.approx(dict(hidden.values), rel=0.1)


def test_headers_stay_text_in_figures(command, tmp_path):
    rows = zip(*(s.values for s in hare_and_lynx().series), strict=True)
    lines = ["year,<img onerror=x>,$\\bad{$", *(f"{t},{a},{b}" for t, (a, b) in enumerate(rows))]
    (tmp_path / "odd.csv").write_text("\n".join(lines))
    assert (
        command(
            f"fit classic --data {tmp_path}/odd.csv --resamples 0 --out {tmp_path}/fit.svg"
        ).code
        == 0
    )
    figure = (tmp_path / "fit.svg").read_text(encoding="utf-8")
    assert "&lt;img onerror=x&gt;" in figure
    assert "$\\bad{$" in figure


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (
            b"t,prey,predator\n" + b"".join(b"%d,5,%d\n" % (t, t) for t in range(9)),
            "--loss log",
            "log",
        ),
        (b"t,prey,predator\n0,5,1\n", "", "row"),
        (bytes(range(256)) * 4, "", "CSV"),
        (b"1,2,3\n" * 4_000_000, "", "MB"),
        (b"t\tprey\n0\t1,234\n1\t2,345\n2\t3,456\n", "", "--decimal comma"),
        (b"t,prey\n0,1\n1,2\n2,4\n", "--column N=wolf", "prey"),
        (b"t,prey\n0,1\n1,2\n2,4\n", "--fix zeta", "alpha"),
    ],
    ids=["zeros", "one row", "binary", "large", "ambiguous", "column", "parameter"],
)
def test_refusals(command, tmp_path, content, options, words):
    (tmp_path / "data.csv").write_bytes(content)
    result = command(f"fit classic --data {tmp_path}/data.csv {options}")
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert words in result.err


def test_a_download_is_asked_about_until_one_series_is_left(command, tmp_path):
    counts = [1 / (1 / 90 + (1 / 4 - 1 / 90) * math.exp(-0.6 * t)) for t in range(12)]
    lines = [
        f"Lake {k},{2000 + t},{t + 1},{(3 * t) % 7},{k * x}"
        for k in range(1, 500)
        for t, x in enumerate(counts)
    ]
    path = tmp_path / "lakes.csv"
    path.write_text("\n".join(["Entity,Year,visit,nitrate,grebes seen", *lines]))
    asked = command(f"fit growth --data {path} --series 'Lake 2'")
    assert asked.code == 2
    assert "Add one of: --column N=nitrate, --column 'N=grebes seen'." in asked.err
    result = fitted(command, f"growth --data {path} --series 'Lake 2' --column 'N=grebes seen'")
    assert result["parameters"] == pytest.approx({"r": 0.6, "K": 180}, rel=1e-4)
    with pytest.raises(LvError, match=r"columns=\{'N': 'nitrate'\}"):
        lv.fit(lv.scenario("growth"), lv.read_table(path))


def test_times_across_the_top_are_fitted_and_the_other_rows_offered(command, tmp_path):
    counts = ",".join(str(1 / (1 / 50 + (1 / 2 - 1 / 50) * math.exp(-0.9 * t))) for t in range(8))
    years = ",".join(map(str, range(2001, 2009)))
    (tmp_path / "a.csv").write_text(f"Wood,{years}\nOak,{counts}\nAsh,1,2,4,7,9,9,8,9\n")
    result = command(f"fit growth --data {tmp_path}/a.csv --json --resamples 0")
    assert json.loads(result.out)["parameters"] == pytest.approx({"r": 0.9, "K": 50}, rel=1e-4)
    assert "--series Ash" in result.err


def test_a_species_takes_only_one_column(capsys):
    words = "fit classic --data hare-lynx --column N=Hare --column N=Lynx"
    assert main(words.split()) != 0
    assert "gives N two columns" in capsys.readouterr().err
