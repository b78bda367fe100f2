"""The landscape: its frames, its step against numpy, and its memory."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from benchmarks.engine import call, pyodide_with
from benchmarks.figures import ratio
from benchmarks.frames import FRAMES, FULL_RATE, ROUNDS
from benchmarks.harness import Bench, Row
from benchmarks.memory import INSTALL_COUNTER, flat_row, usage

SIDE, LARGE_SIDE = 256, 810  # ten times the patches
_STEADY = "model=dynamic&start.N=35&start.P=7&unbounded=1&boundary=wrap&chart=phase"
_SCENES = {
    f"{SIDE} by {SIDE} densities": f"{_STEADY}&space=density&grid={SIDE}x{SIDE}&layout=spot",
    "20,000 individuals": f"{_STEADY}&space=individuals&grid=100x80&crowd=0.06",
    "1,000 individuals as figures": f"{_STEADY}&space=individuals&grid=24x16&crowd=0.06",
}
_CLOCK = "Number(document.querySelector('[data-readout=t]').textContent)"
_SAME = 1e-6  # the most by which the two steps' results may differ


def _frames(bench: Bench, name: str, link: str) -> Row:
    with bench.simulator(link) as page:
        page.wait_for_selector("#map[data-shows]")
        page.click("#play")
        samples = [page.evaluate("n => probe.frames(n)", FRAMES) for _round in range(ROUNDS + 1)]
        time = page.evaluate(_CLOCK)
    script, rate = (statistics.median(s[key] for s in samples[1:]) for key in ("script", "rate"))
    measured = f"{rate:.0f} frames/s, {script:.1f} ms of script, to t = {time:.0f}"
    return Row(name, measured, "", "60 frames/s", rate >= FULL_RATE)


def measure(bench: Bench) -> Iterator[Row]:
    """Frames are at normal speed."""
    for name, link in _SCENES.items():
        yield _frames(bench, name, link)
    with pyodide_with(bench, Path(__file__).with_name("space_in_pyodide.py")) as page:
        ms = call(page, f"steps({SIDE}, {LARGE_SIDE})")
    if ms["difference"] > _SAME:
        raise RuntimeError(f"numpy's step differs by {ms['difference']}")
    gain, growth = ratio(ms["numpy"], ms["ours"]), ratio(ms["large"], ms["ours"])
    ours, large, numpy = (statistics.median(ms[key]) for key in ("ours", "large", "numpy"))
    yield Row(
        f"an RK4 step of {SIDE} by {SIDE} densities",
        f"{ours:.1f} ms, {gain:.1f} times faster",
        f"numpy: {numpy:.1f} ms",
        "3x",
        gain.at_least(3),
    )
    what, measured = "the same with ten times the patches", f"{large:.0f} ms, {growth:.1f} times"
    yield Row(what, measured, "", "10x, to a fifth", growth.at_most(12))
    for mode in ("density", "individuals"):
        with bench.simulator(f"{_STEADY}&space={mode}&grid=24x16&crowd=0.06&speed=50") as page:
            page.evaluate("source => probe.python(source)", INSTALL_COUNTER)
            usages = []
            for steps in (210_000, 420_000):  # the history is full after 200,000
                page.evaluate("t => probe.playTo(t)", steps * 0.03)
                usages.append(usage(page))
        yield flat_row(f"memory of a landscape ({mode}) at 420,000 steps, against 210,000", *usages)
