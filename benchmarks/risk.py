"""From asking for many runs to their table, in the page."""

from collections.abc import Iterator

from benchmarks.figures import quantile
from benchmarks.harness import Bench, Row
from lv.state.links import encode

_LINES = (
    "B = max(0, normal(if(N > 500, 0.35, 0.7), 0.15))",
    "N(t+1) = N + poisson(B N) - binomial(N, 0.69)",
    "N(0) = 100",
)
_TURNS, _QUICK_TURNS = 15, 9
# The result is taken away in the frame after the press, and its CSV is offered once it is whole.
_TIME = """async () => {
    const start = performance.now();
    const whole = () => document.querySelector("#chance-csv button");
    document.querySelector("[data-do=new-seed]").click();
    while (whole()) await probe.nextFrame();
    while (!whole()) await probe.nextFrame();
    await probe.nextFrame();
    return (performance.now() - start) / 1000;
}"""


def measure(bench: Bench) -> Iterator[Row]:
    """The worker has started already, so its loading is not counted."""
    form = {"tool": "chance", "chance.runs": "10000", "chance.until": "50"}
    with bench.simulator(encode([*(("eq", line) for line in _LINES), *form.items()])) as page:
        page.wait_for_selector("#chance-csv button", state="attached")
        times = [page.evaluate(_TIME) for _turn in range(_QUICK_TURNS if bench.quick else _TURNS)]
    median = quantile(times, 0.5)
    what = "10,000 runs of a 50-year model with three draws a year, in the page"
    yield Row(what, f"{median:.2f} s", target="1 s", met=median.at_most(1))
