import re
from pathlib import Path

import matplotlib as mpl
import pytest
from matplotlib.figure import Figure

import lv
from lv.export.matplotlib import COLOURS, draw_fit
from lv.jobs import finish
from support import linked

mpl.use("agg")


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
