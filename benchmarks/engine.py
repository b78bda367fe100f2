"""The integrators and the outcome map, against JavaScript, scipy and the released lv."""

import json
import math
import re
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.figures import ratio
from benchmarks.harness import Bench, Row, serving
from benchmarks.released import released_site
from benchmarks.stock import stock_files
from lv.site.archives import zipped
from lv.site.sources import package_files

MAPS = {
    "competition": ("model=competition", {"alpha12": [0, 2], "alpha21": [0, 2]}),
    "holling": ("model=holling&preset=stable", {"K": [1, 40], "h": [0, 1]}),
}
_CELLS = 100 * 100
_START = """async source => {
    const { loadPyodide } = await import("./pyodide/pyodide.mjs");
    window.pyodide = await loadPyodide();
    await pyodide.loadPackage("scipy");
    pyodide.FS.writeFile("/lv.zip", new Uint8Array(await (await fetch("lv.zip")).arrayBuffer()));
    pyodide.runPython("import json, sys; sys.path.insert(0, '/lv.zip')");
    pyodide.runPython(source);
}"""
_RK4_IN_JAVASCRIPT = """() => {
    const run = () => {
        const rows = [], dt = 0.03;
        const f = (n, p) => 1.1 * n - 0.06 * n * p, g = (n, p) => 0.03 * n * p - 0.7 * p;
        for (let step = 1, n = 40, p = 9; step <= 8000; step++) {
            const n1 = f(n, p), p1 = g(n, p);
            let x = n + dt / 2 * n1, y = p + dt / 2 * p1;
            const n2 = f(x, y), p2 = g(x, y);
            x = n + dt / 2 * n2; y = p + dt / 2 * p2;
            const n3 = f(x, y), p3 = g(x, y);
            x = n + dt * n3; y = p + dt * p3;
            n = Math.max(0, n + dt / 6 * (n1 + 2 * (n2 + n3) + f(x, y)));
            p = Math.max(0, p + dt / 6 * (p1 + 2 * (p2 + p3) + g(x, y)));
            rows.push(step * dt, n, p);
        }
        window.kept = rows;
    };
    const batch = () => {
        const start = performance.now();
        for (let i = 0; i < 20; i++) run();
        return (performance.now() - start) / 20;
    };
    return { ms: Math.min(...Array.from({ length: 5 }, batch)), last: window.kept.slice(-3) };
}"""
# Gives the seconds to the first picture and to the end.
_RUN_JOB = """async ([action, first]) => {
    const until = async test => { do await probe.nextFrame(); while (!test()); };
    const before = document.querySelector(first)?.textContent;
    const start = performance.now();
    document.querySelector(`[data-do=${action}]`).click();
    await until(() => document.querySelector(first)?.textContent !== before);
    const shown = performance.now();
    await until(() => !document.querySelector(".task"));
    return [(shown - start) / 1000, (performance.now() - start) / 1000];
}"""


# Gives the seconds from choosing the food chain to the sentence that calls it chaotic.
_AWAIT_CHAOS = """async () => {
    const start = performance.now();
    location.hash = "model=food-chain";
    do await probe.nextFrame();
    while (!document.getElementById("notes").textContent.includes("chaotic"));
    return (performance.now() - start) / 1000;
}"""
_TURNS = 20


@contextmanager
def pyodide_with(bench: Bench, script: Path) -> Iterator[Any]:
    """A page whose stock Pyodide has lv, numpy and scipy, and has run a script."""
    files = {
        **stock_files("scipy"),
        "lv.zip": zipped(package_files()),
        "index.html": b"<!doctype html>",
    }
    with serving(files) as url, bench.page(url) as page:
        page.evaluate(_START, script.read_text(encoding="utf-8"))
        yield page


def call(page: Any, expression: str) -> Any:
    """The value of an expression in that Pyodide."""
    return json.loads(page.evaluate("code => pyodide.runPython(`json.dumps(${code})`)", expression))


def _jobs(bench: Bench, url: str) -> dict[str, float]:
    """Seconds for each job, through the page. The worker has started, but for the first."""
    times = {}
    with bench.simulator("", url) as page:
        times["chaos"] = page.evaluate(_AWAIT_CHAOS)
        opened = time.perf_counter()  # since opening the panel may start the worker
        page.evaluate("location.hash = 'model=sir&tool=map'")
        page.locator("#map-count").fill("2")
        page.locator("#map-count").press("Enter")
        page.evaluate(_RUN_JOB, ["map-run", "#map-shares"])
        times["cold"] = time.perf_counter() - opened
        for name, (link, ranges) in MAPS.items():
            page.evaluate("link => { location.hash = link }", f"{link}&tool=map")
            for axis, (parameter, ends) in zip("xy", ranges.items(), strict=True):
                page.select_option(f'[name="{axis}.name"]', parameter)
                page.evaluate("probe.idle()")
                for end, value in zip(("low", "high"), ends, strict=True):
                    page.fill(f'[name="{axis}.{end}"]', str(value))
            page.locator("#map-count").fill("100")
            page.locator("#map-count").press("Enter")
            times[f"{name} first"], times[name] = page.evaluate(
                _RUN_JOB, ["map-run", "#map-shares"]
            )
            undecided = re.search(r"Undecided: ([\d.]+)%", page.inner_text("#map-shares"))
            times[f"{name} undecided"] = float(undecided[1]) if undecided else 0.0
        page.evaluate("location.hash = 'tool=data'")
        page.get_by_role("button", name="Hare and lynx").click()
        page.evaluate("probe.idle()")
        for _with_numpy_loaded in range(2):
            times["fit"] = page.evaluate(_RUN_JOB, ["fit-run", ".task"])[1]
        times["models"] = page.evaluate(_RUN_JOB, ["fit-all", ".task"])[1]
    return times


def _against_release(what: str, ours: list[float], theirs: list[float], factor: int | None) -> Row:
    gain = ratio(theirs, ours)
    return Row(
        what,
        f"{statistics.median(ours):.2f} s, {gain:.1f} times faster",
        f"released: {statistics.median(theirs):.2f} s",
        f"{factor}x" if factor else "",
        gain.at_least(factor) if factor else None,
    )


def measure(bench: Bench) -> Iterator[Row]:
    """scipy runs in the same browser. Jobs take turns with the release."""
    with pyodide_with(bench, Path(__file__).with_name("in_pyodide.py")) as page:
        turns = [(call(page, "rk4()"), page.evaluate(_RK4_IN_JAVASCRIPT)) for _turn in range(10)]
        accurate = call(page, "accurate()")
        cells = {
            name: call(page, f"map_cell({name!r}, {list(case[1].values())})")
            for name, case in MAPS.items()
        }
    if not all(map(math.isclose, *(side["last"] for side in turns[0]))):
        raise RuntimeError(f"The two runs of RK4 differ: {turns[0]}")
    rk4, javascript = ([side["ms"] for side in sides] for sides in zip(*turns, strict=True))
    share = ratio(rk4, javascript)
    yield Row(
        "8,000 RK4 steps",
        f"{statistics.median(rk4):.2f} ms, {share:.2f} times that",
        f"JavaScript: {statistics.median(javascript):.2f} ms",
        "2x",
        share.at_most(2),
    )
    gain = ratio(accurate["RK45"], accurate["ours"])
    ms = {key: statistics.median(accurate[key]) for key in ("ours", "RK45", "DOP853")}
    yield Row(
        f"`accurate` to t = 80, at an error of {accurate['error']:.0e}",
        f"{ms['ours']:.2f} ms, {gain:.0f} times faster",
        f"`solve_ivp`: {ms['RK45']:.0f} ms; with DOP853: {ms['DOP853']:.0f} ms",
        "150x",
        gain.at_least(150),
    )
    with serving(released_site()) as url:
        rounds = [(_jobs(bench, bench.url), _jobs(bench, url)) for _turn in range(_TURNS)]
    ours, theirs = (
        {key: statistics.median(times[key] for times in side) for key in side[0]}
        for side in zip(*rounds, strict=True)
    )
    for what, key, factor in (
        ("the food chain is called chaotic", "chaos", 10),
        ("100 by 100 map, `competition`", "competition", None),
        ("100 by 100 map, `holling`", "holling", 3),
        ("hare and lynx fit, with intervals", "fit", None),
        ("Compare models, on hare and lynx", "models", 5),
        ("a first, tiny map, with the worker still to start", "cold", None),
    ):
        sides = ([times[key] for times in side] for side in zip(*rounds, strict=True))
        yield _against_release(what, next(sides), next(sides), factor)
    for name in MAPS:
        scipy, first = cells[name] * _CELLS / 1000, ours[f"{name} first"]
        yield Row(
            f"the `{name}` map against scipy",
            f"{scipy / ours[name]:.0f}x faster, first picture {first:.2f} s, "
            f"{ours[f'{name} undecided']:g}% undecided",
            f"`solve_ivp` per cell: {scipy:.0f} s; "
            f"released: {theirs[f'{name} undecided']:g}% undecided",
            "100x, 0.5 s",
            scipy / ours[name] >= 100 and first <= 0.5,
        )
