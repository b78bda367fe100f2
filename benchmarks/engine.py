"""The integrators and the outcome map, against hand-written Python, JavaScript and scipy."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import Bench, Row, serving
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
    const start = performance.now();
    for (let i = 0; i < 200; i++) run();
    return (performance.now() - start) / 200;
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


def _call(page: Any, expression: str) -> Any:
    return json.loads(page.evaluate("code => pyodide.runPython(`json.dumps(${code})`)", expression))


def _jobs(bench: Bench) -> tuple[dict[str, list[float]], float, float]:
    """The maps' times and a fit's, through the page, and a first job's with numpy still to load."""
    maps = {}
    with bench.simulator("model=sir&tool=map") as page:
        page.locator("#map-count").fill("2")
        page.locator("#map-count").press("Enter")
        cold = page.evaluate(_RUN_JOB, ["map-run", "#map-shares"])[1]
        for name, (link, ranges) in MAPS.items():
            page.evaluate("link => { location.hash = link }", f"{link}&tool=map")
            for axis, (parameter, ends) in zip("xy", ranges.items(), strict=True):
                page.select_option(f'[name="{axis}.name"]', parameter)
                page.evaluate("probe.idle()")
                for end, value in zip(("low", "high"), ends, strict=True):
                    page.fill(f'[name="{axis}.{end}"]', str(value))
            page.locator("#map-count").fill("100")
            page.locator("#map-count").press("Enter")
            maps[name] = page.evaluate(_RUN_JOB, ["map-run", "#map-shares"])
        page.evaluate("location.hash = 'tool=data'")
        page.get_by_role("button", name="Hare and lynx").click()
        page.evaluate("probe.idle()")
        return maps, page.evaluate(_RUN_JOB, ["fit-run", "#fit-result"])[1], cold


def measure(bench: Bench) -> Iterator[Row]:
    """The baselines run on stock Pyodide, in the same browser."""
    files = {
        **stock_files("scipy"),
        "lv.zip": zipped(package_files()),
        "index.html": b"<!doctype html>",
    }
    with serving(files) as url, bench.page(url) as page:
        page.evaluate(_START, Path(__file__).with_name("in_pyodide.py").read_text(encoding="utf-8"))
        rk4, accurate = _call(page, "rk4()"), _call(page, "accurate()")
        javascript = page.evaluate(_RK4_IN_JAVASCRIPT)
        cells = {
            name: _call(page, f"map_cell({name!r}, {list(case[1].values())})")
            for name, case in MAPS.items()
        }
    ratio = rk4["ours"] / rk4["theirs"]
    baseline = f"by hand: {rk4['theirs']:.1f} ms; JavaScript: {javascript:.2f} ms"
    yield Row(
        "8,000 RK4 steps", f"{rk4['ours']:.1f} ms ({ratio:.2f}x)", baseline, "1.2x", ratio <= 1.2
    )
    ratio = accurate["RK45"] / accurate["ours"]
    yield Row(
        f"`accurate` to t = 80, at an error of {accurate['error']:.0e}",
        f"{accurate['ours']:.1f} ms ({ratio:.0f}x faster)",
        f"`solve_ivp`: {accurate['RK45']:.0f} ms; with DOP853: {accurate['DOP853']:.0f} ms",
        "10x faster",
        ratio >= 10,
    )
    maps, fit, cold = _jobs(bench)
    for name, (first, whole) in maps.items():
        theirs = cells[name] * _CELLS / 1000
        yield Row(
            f"100 by 100 map, `{name}`",
            f"{whole:.1f} s ({theirs / whole:.0f}x faster), first picture {first:.2f} s",
            f"`solve_ivp` per cell: {theirs:.0f} s",
            "100x faster, 0.5 s",
            theirs / whole >= 100 and first <= 0.5,
        )
    yield Row("hare and lynx fit, with intervals", f"{fit:.1f} s", "", "5 s", fit < 5)
    yield Row("a first, tiny job, with the worker and numpy still to load", f"{cold:.1f} s")
