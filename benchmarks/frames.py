"""The cost of a frame, against D3."""

import statistics
from collections.abc import Iterator
from typing import Any

from benchmarks.harness import NODE_MODULES, PAGES, Bench, Row, serving

DT = 0.03
SMALL, LARGE = 1_600, 200_000
ROUNDS, FRAMES = 7, 120
FULL_RATE = 59.0  # sixty, less one frame in a sample


def _d3(bench: Bench, points: int) -> dict[str, float]:
    files = {
        "index.html": b'<!doctype html><body><script src="d3.js"></script>'
        b'<script src="charts.js"></script>',
        "d3.js": (NODE_MODULES / "d3/dist/d3.min.js").read_bytes(),
        "charts.js": (PAGES / "d3-charts.js").read_bytes(),
    }
    count = FRAMES if points == SMALL else 10
    with serving(files) as url, bench.page(f"{url}#{points}") as page:
        page.evaluate("n => probe.frames(n)", count)
        return dict(page.evaluate("n => probe.frames(n)", count))


def _play_to(page: Any, steps: int) -> None:
    page.get_by_text("Settings", exact=True).click()
    page.locator("#box-speed").fill("50")
    page.locator("#box-speed").press("Enter")
    page.keyboard.press("Escape")
    page.evaluate("t => probe.playTo(t)", steps * DT)
    page.get_by_label("Normal").check()


def _in_turns(bench: Bench) -> list[dict[str, float]]:
    """Medians for lv's two sizes and D3's small one. In turns, all meet the same machine."""
    samples: list[list[dict[str, float]]] = [[], [], []]
    with bench.simulator("unbounded=1") as small, bench.simulator("unbounded=1") as large:
        _play_to(large, LARGE)
        for _round in range(ROUNDS):
            small.get_by_role("button", name="Reset", exact=True).click()
            _play_to(small, SMALL)
            for page, found in zip((small, large), samples[:2], strict=True):
                page.click("#play")
                page.evaluate("n => probe.frames(n)", FRAMES)
                found.append(page.evaluate("n => probe.frames(n)", FRAMES))
                page.click("#play")
            samples[2].append(_d3(bench, SMALL))
    return [
        {key: statistics.median(s[key] for s in found) for key in ("script", "rate")}
        for found in samples
    ]


def measure(bench: Bench) -> Iterator[Row]:
    """Mean script time in a frame, at normal speed."""
    small, large, small_d3 = _in_turns(bench)
    pairs = (SMALL, small, small_d3, 3), (LARGE, large, _d3(bench, LARGE), 50)
    for points, ours, theirs, share in pairs:
        ratio = theirs["script"] / ours["script"]
        yield Row(
            f"script time a frame, {points:,} phase points",
            f"{ours['script']:.2f} ms, {ours['rate']:.0f} frames/s (1/{ratio:.1f})",
            f"D3: {theirs['script']:.1f} ms, {theirs['rate']:.1f} frames/s",
            f"1/{share}, at 60 frames/s",
            ratio >= share and ours["rate"] >= FULL_RATE,
        )
    growth = large["script"] / small["script"]
    yield Row(f"the same, {LARGE:,} against {SMALL:,}", f"{growth:.2f}x", "", "1.2x", growth <= 1.2)
