import json

import pytest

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
        ("plot classic --out run.gif", ".png, .svg or .pdf"),
        ("plot classic --out run.png --until 1e9", "2,000,000 steps"),
        ("plot classic --out no/such/folder/run.png --until 1", "Cannot write"),
    ],
)
def test_refusals(command, line, words):
    result = command(line)
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert words in result.err
