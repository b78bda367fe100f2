import csv
import json

import pytest
from scipy.stats import binom

HOLLING = "holling --set growth=logistic --set response=2 --set h=0.2"


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plot(command, tmp_path, kind, start):
    assert command(f"plot classic --until 10 --out {tmp_path}/run.{kind}").code == 0
    assert (tmp_path / f"run.{kind}").read_bytes().startswith(start)


def test_sweep(command, tmp_path):
    result = json.loads(
        command(f"sweep {HOLLING} --vary K=1:30:30 --json --out {tmp_path}/k.svg").out
    )
    assert {b["kind"]: b["value"] for b in result["bifurcations"]} == pytest.approx(
        {"transcritical": 2.5, "hopf": 15}, rel=1e-3
    )
    assert "Hopf at K = 15" in (tmp_path / "k.svg").read_text(encoding="utf-8")
    line = (
        f"sweep competition --vary alpha12=0:2:2 --vary alpha21=0:2:2 --json --out {tmp_path}/m.png"
    )
    result = json.loads(command(line).out)
    labels = [[result["legend"][code]["label"] for code in row] for row in result["cells"]]
    assert [*labels[0], labels[1][0]] == ["Coexistence, steady", "Species 2 only", "Species 1 only"]


def test_ensemble(command, tmp_path):
    line = """ensemble --equation "x' = b x - d x" --set b=2 --set d=1 --start x=2"""
    line += " --runs 2000 --seed 3 --until 8 --json"
    result = json.loads(command(f"{line} --out {tmp_path}/e.pdf").out)
    assert result["extinct"]["x"] == pytest.approx(0.25, abs=0.03)
    assert result["mean"]["x"] == pytest.approx(2 * 2.718282**8, rel=0.1)
    assert "risk" not in result


def test_a_risk_as_json_text_tables_and_a_figure(command, tmp_path):
    line = """ensemble --equation "N(t+1) = binomial(N, s); s = 0.9; N(0) = 10" --until 10"""
    line += " --runs 2000 --below 3 --vary N=5:30:6 --compare 's = 0.95'"
    result = json.loads(command(f"{line} --json --out {tmp_path}/c.csv --out {tmp_path}/e.svg").out)
    for found, survival in ((result, 0.9), (result["compared"], 0.95)):
        assert found["risk"]["value"] == pytest.approx(binom.cdf(2, 10, survival**10), abs=0.03)
    (crossing,) = result["curve"]["crossings"]
    assert 15 < crossing["low"] < crossing["value"] < crossing["high"] < 17.5
    assert "The risk falls below 5%" in (tmp_path / "e.svg").read_text("utf-8")

    def rows(name):
        return list(csv.DictReader((tmp_path / name).read_text("utf-8").splitlines()))

    points = result["curve"]["points"] + result["compared"]["curve"]["points"]
    assert [float(row["risk"]) for row in rows("c.csv")] == [point["value"] for point in points]
    assert "N falls below 3 in" in command(f"{line} --out {tmp_path}/t.csv --table time").out
    last = rows("t.csv")[-1]
    assert (last["changes"], float(last["N_mean"])) == ("s = 0.95", result["compared"]["mean"]["N"])
    command(f"{line} --out {tmp_path}/f.csv --table final")
    assert sum(float(row["N"]) for row in rows("f.csv")[:2000]) / 2000 == result["mean"]["N"]


def test_what_is_worked_out_without_the_draws_says_so(command):
    model = """--equation "N(t+1) = N exp(normal(r, 0.1) (1 - N/50)); r = 0.5; N(0) = 10" """
    assert "at its mean" in command(f"analyse {model}").out
    assert "at its mean" in command(f"analyse {model} --json").err
    assert "at its mean" in command(f"sweep {model} --vary r=0.1:1:3").err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sweep classic --vary alpha=0:1:501", "between 2 and 500"),
        ("sweep classic --vary alpha=0:1:10 --vary beta=0:1:1000", "between 2 and 200"),
        ("sweep classic --vary alpha=1:0:10", "lower to a higher"),
        ("sweep classic --vary alpha=0:1", "NAME=LO:HI:COUNT"),
        ("sweep holling --vary K=1:30:10", "cannot be varied"),
        ("sweep dynamic --vary K=0:30:10", "more than zero"),
        ("ensemble classic --runs 1000000", "between 1 and 10000"),
        ("ensemble dynamic --runs 10000 --until 20000", "too much work"),
        ("ensemble classic --seed -1", "seed must be"),
        ("ensemble classic --vary N=1:9:51", "between 2 and 50"),
        ("ensemble generations --runs 10000 --until 2000 --vary r=1:2:50", "too much work"),
        ("ensemble classic --watch Q", "N, P, total"),
        ("ensemble classic --below -1", "level must be"),
        ("ensemble classic --compare alpha", "not a change"),
        ("ensemble classic --compare H=5", "no parameter"),
        ("ensemble classic --out e.gif", ".pdf or .csv"),
        ("ensemble classic --out e.csv --table curve", "something to vary"),
        ("""ensemble --equation "x' = -x" --signed --noise 1 --below 0""", "for populations"),
        ("plot classic --out run.gif", ".png, .svg or .pdf"),
        ("plot classic --out run.png --until 1e9", "2,000,000 steps"),
        ("plot classic --out no/such/folder/run.png --until 1", "Cannot write"),
    ],
)
def test_refusals(command, line, words):
    result = command(line)
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert words in result.err
