"""Memory and live proxies, over a long run and over many changes of model."""

from collections.abc import Iterator
from typing import Any

from benchmarks.frames import DT
from benchmarks.harness import Bench, Row

# Growth within this share counts as flat.
FLAT = 0.05
_TRACE_PROXIES = (
    "import pyodide_js\npyodide_js._module.enable_pyproxy_allocation_tracing()\nresult = 0"
)
_COUNT = """import gc, sys, pyodide_js
gc.collect()
module = pyodide_js._module
result = [sys.getallocatedblocks(), module.HEAPU8.length / 1e6, module.pyproxy_alloc_map.size]"""
_SWITCH = """async count => {
    for (let i = 0; i < count; i++) {
        const menu = document.getElementById("model");
        menu.selectedIndex = (menu.selectedIndex + 1) % menu.length;
        menu.dispatchEvent(new Event("change"));
        await probe.nextFrame();
        await probe.nextFrame();
    }
    await probe.idle();
    await new Promise(resolve => setTimeout(resolve, 1500));
}"""


def _usage(page: Any) -> dict[str, float]:
    tools = page.context.new_cdp_session(page)
    for _pass in range(3):
        tools.send("HeapProfiler.collectGarbage")
        page.wait_for_timeout(200)
    blocks, wasm, proxies = page.evaluate("source => probe.python(source)", _COUNT)
    tools.send("HeapProfiler.collectGarbage")
    return {
        "WebAssembly MB": wasm,
        "Python blocks": blocks,
        "JavaScript MB": tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6,
        "DOM nodes": tools.send("Memory.getDOMCounters")["nodes"],
        "proxies made since loading": proxies,
    }


def _row(what: str, before: dict[str, float], after: dict[str, float]) -> Row:
    def text(usage: dict[str, float]) -> str:
        return ", ".join(
            f"{value:,.{1 if 'MB' in key else 0}f} {key}" for key, value in usage.items()
        )

    flat = all(after[key] <= before[key] * (1 + FLAT) for key in before)
    return Row(what, text(after), text(before), f"within {FLAT:.0%}", flat)


def measure(bench: Bench) -> Iterator[Row]:
    """Each against an earlier moment of the same page."""
    with bench.simulator("unbounded=1&speed=50") as page:
        page.evaluate("source => probe.python(source)", _TRACE_PROXIES)
        usages = []
        for steps in (200_000, 2_000_000):
            page.evaluate("t => probe.playTo(t)", steps * DT)
            usages.append(_usage(page))
        yield _row("memory at 2,000,000 steps, against 200,000", *usages)
        # The first switches fill the undo list and the caches of compiled equations.
        for count in (100, 500):
            page.evaluate(_SWITCH, count)
            usages.append(_usage(page))
        yield _row("memory after 500 more model switches, against 100", *usages[2:])
