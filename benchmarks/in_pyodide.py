"""The engine and its baselines. This file runs in Pyodide, in the browser."""

import random
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

import lv
from lv.solvers.factory import make_stepper

BALANCED = (1.1, 0.06, 0.03, 0.7)
STEPS, DT, END = 8_000, 0.03, 80.0
# Long enough for most cells of the maps to show their fate.
MAP_TIME, MAP_SAMPLE = 500.0, 40


def fastest(function: Callable[[], Any], repeats: int) -> float:
    """The best time of several, in ms."""
    times = []
    for _repeat in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return 1000 * min(times)


def by_hand() -> list[float]:
    """RK4 for one model, unrolled, clamped and recorded as the engine does."""
    a, b, d, g = BALANCED
    n, p, dt, half, sixth = 40.0, 9.0, DT, DT / 2, DT / 6
    rows: list[float] = []
    for step in range(1, STEPS + 1):
        n1, p1 = a * n - b * n * p, d * n * p - g * p
        x, y = n + half * n1, p + half * p1
        n2, p2 = a * x - b * x * y, d * x * y - g * y
        x, y = n + half * n2, p + half * p2
        n3, p3 = a * x - b * x * y, d * x * y - g * y
        x, y = n + dt * n3, p + dt * p3
        n += sixth * (n1 + 2.0 * (n2 + n3) + a * x - b * x * y)
        p += sixth * (p1 + 2.0 * (p2 + p3) + d * x * y - g * y)
        if n < 0.0:
            n = 0.0
        if p < 0.0:
            p = 0.0
        rows += (step * dt, n, p)
    return rows


def rk4() -> dict[str, float]:
    """The two take turns."""
    problem = lv.scenario("classic").problem

    def ours() -> list[float]:
        rows: list[float] = []
        make_stepper(problem, "rk4", DT).advance(STEPS, rows, STEPS)
        return rows

    np.testing.assert_allclose(ours(), by_hand(), rtol=1e-9)
    turns = [(fastest(ours, 3), fastest(by_hand, 3)) for _turn in range(10)]
    return dict(zip(("ours", "theirs"), map(min, zip(*turns, strict=True)), strict=True))


def accurate() -> dict[str, Any]:
    """scipy gets the loosest tolerance, to a quarter of a decade, that matches our error."""
    a, b, d, g = BALANCED

    def scipy(method: str, tolerance: float) -> Any:
        def rates(_t: float, x: Any) -> Any:
            return a * x[0] - b * x[0] * x[1], d * x[0] * x[1] - g * x[1]

        return solve_ivp(rates, (0, END), (40, 9), method, rtol=tolerance, atol=tolerance).y[:, -1]

    def ours() -> Any:
        return lv.run(scenario, END, every=END).final

    def error(state: Any) -> float:
        return float(np.abs(state / exact - 1).max())

    scenario, exact = lv.scenario("classic", method="accurate"), scipy("DOP853", 3e-14)
    result = {"ours": fastest(ours, 20), "error": error(ours())}
    for method in ("RK45", "DOP853"):
        tolerances = (10 ** (-k / 4) for k in range(32, 54))
        needed = next(t for t in tolerances if error(scipy(method, t)) <= result["error"])
        result[method] = fastest(lambda m=method, t=needed: scipy(m, t), 3)
    return result


def _competition(_t: float, x: Any, a12: float, a21: float) -> Any:
    return 0.9 * x[0] * (1 - (x[0] + a12 * x[1]) / 75), 0.8 * x[1] * (1 - (x[1] + a21 * x[0]) / 65)


def _holling(_t: float, x: Any, capacity: float, h: float) -> Any:
    eaten = 0.5 * x[0] * x[1] / (1 + 0.5 * h * x[0])
    return 1.2 * x[0] * (1 - x[0] / capacity) - eaten, 0.1 * eaten - 0.1 * x[1]


def map_cell(model: str, ranges: list[list[float]]) -> float:
    """The mean time of solve_ivp for one cell of a map, in ms."""
    rates, start = (_competition, (40, 35)) if model == "competition" else (_holling, (5, 2))
    draw = random.Random(1)
    cells = [[draw.uniform(*ends) for ends in ranges] for _cell in range(MAP_SAMPLE)]

    def solve_all() -> None:
        for cell in cells:
            solve_ivp(rates, (0, MAP_TIME), start, args=cell, rtol=1e-6, atol=1e-12)

    return fastest(solve_all, 1) / MAP_SAMPLE
