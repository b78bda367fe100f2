import json
import re
import subprocess
import sys
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure

import lv
from lv.charts.backends.matplotlib import COLOURS, draw_fit
from lv.jobs import finish
from lv.web.panels.python_console import run_script
from lv.web.panels.python_script import notebook, script_cells, script_text
from support import linked

mpl.use("agg")
AWKWARD = (
    "eq=in' = lambda in - np in^2 + plt sin(pi t)&eq=print' = ln(1 + in) - sqrt(abs(print)) e"
    "&eq=plt = 0.1&eq=np = 0.5"
)


@pytest.mark.parametrize(
    "link",
    [
        *(f"method={method}" for method in ("euler", "rk2", "rk4", "symplectic")),
        "method=accurate&preset=prey-crash&dt=0.5",
        "model=holling&preset=enrichment&set.growth=theta&set.response=3&set.theta=1.5&method=rk4",
        "model=food-chain&horizon=50&method=rk4",
        "preset=prey-crash&threshold=1&method=rk4",
        "eq=x' = -x^3 - 1&signed=1&method=rk4",
        f"{AWKWARD}&method=rk4",
        "preset=prey-crash&threshold=1&method=accurate",
        "eq=x' = -x^3 - 1&signed=1&method=accurate",
        "eq=S' = -520 S I&eq=I' = 520 S I - 52 I&start.I=1e-6&horizon=1&method=accurate",
        "model=growth&preset=collapse&method=accurate",
    ],
)
def test_the_script_reproduces_the_run(link):
    scenario, scope = linked(link), {}
    exec("\n".join(script_cells(scenario)[:-1]), scope)
    expected = np.array(list(lv.run(scenario, scope["times"][-1])))[:, 1:]
    np.testing.assert_allclose(scope["run"], expected, rtol=1e-6 if "accurate" in link else 1e-9)


def test_the_script_stands_alone(tmp_path, monkeypatch):
    (tmp_path / "run.py").write_text(script_text(linked("")), encoding="utf-8")
    monkeypatch.setenv("MPLBACKEND", "agg")
    output = subprocess.check_output([sys.executable, "run.py"], cwd=tmp_path, text=True)
    numbers = [float(x) for x in re.findall(r"\d+\.\d+", output)]
    assert numbers == pytest.approx([80.01, *lv.run(linked(""), 80.01).final])
    assert "lv" not in re.findall(r"import (\w+)", script_text(linked("")))


def test_text_from_a_model_file_stays_text(tmp_path):
    text = r"$\frac{ ')\nraise SystemExit # <img src=x> $"
    label = json.dumps(text.replace("\\n", "\n"))
    model = tmp_path / "odd.toml"
    model.write_text(
        f"format = 1\nid = 'odd'\nname = {label}\nequations = [\"x' = -a x\"]\n"
        f"species.x = {{ start = 1, label = {label} }}\n"
        f"parameters.a = {{ value = 1, label = {label} }}"
    )
    figures, error = finish(run_script(script_text(lv.scenario(model))))
    assert (len(figures), error) == (1, "")
    lv.plot(lv.scenario(model), tmp_path / "odd.svg")
    assert "&lt;img src=x&gt; $" in (tmp_path / "odd.svg").read_text(encoding="utf-8")


def test_the_notebook_holds_the_script():
    script = script_text(linked(""))
    cells = json.loads(notebook(script))["cells"]
    assert len(cells) == 6
    assert "\n\n\n".join(cell["source"] for cell in cells) == script.strip()


def test_a_scripts_error_points_at_its_own_line():
    error = finish(run_script("x = 1\ny = x / 0"))[1]
    assert 'File "script.py", line 2' in error
    assert "python_console.py" not in error


@pytest.mark.parametrize(
    "link",
    [
        "layers=nullclines,field,equilibria,levels,separatrices&log=1&chance=births",
        "model=cyclic&log=1",
        "eq=x' = x^2",
    ],
)
def test_figures_carry_the_parameters(link, tmp_path):
    scenario = linked(link)
    lv.plot(scenario, tmp_path / "run.svg", until=20)
    text = (tmp_path / "run.svg").read_text(encoding="utf-8")
    assert "Start: " in text
    assert ("dN/dt = 0" in text) == ("nullclines" in link)
    assert ("grew too large" in text) == ("x^2" in link)


def test_figures_use_the_pages_colours():
    css = (
        (Path(lv.__file__).parent / "web/static/css/1-theme.css").read_text().partition("@media")[0]
    )
    assert COLOURS.items() <= dict(re.findall(r"--([\w-]+): (#\w+)", css)).items()


@pytest.mark.parametrize("log", [False, True])
def test_a_fits_figure_has_the_scale_of_its_scenarios_view(log, monkeypatch, tmp_path):
    scenario = linked(f"eq=x' = -k x&log={int(log)}")
    (tmp_path / "counts.csv").write_text("t,x\n0,1000\n1,98\n2,11\n3,1\n4,0\n", encoding="utf-8")
    counts = lv.read_table(tmp_path / "counts.csv")
    drawn = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_args, **_options: drawn.append(figure))
    finish(draw_fit(lv.fit(scenario, counts, resamples=0), "png"))
    series, _phase, residuals = drawn[0].axes
    assert series.get_yscale() == ("log" if log else "linear")
    assert residuals.get_yscale() == "linear"
