"""The engine and its baselines. This file runs in Pyodide, in the browser."""

import random
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

import lv

BALANCED = (1.1, 0.06, 0.03, 0.7)
END = 80.0
# Long enough for most cells of the maps to show their fate.
MAP_TIME, MAP_SAMPLE = 500.0, 40


def fastest(function: Callable[[], Any], repeats: int, calls: int = 1) -> float:
    """The best time of several, in ms. Quick calls are timed together, for the clock is coarse."""
    return 1000 * min(timeit.repeat(function, number=calls, repeat=repeats)) / calls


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
    ours_off, runs = error(ours()), {}
    for method in ("RK45", "DOP853"):
        tolerances = (10 ** (-k / 4) for k in range(32, 54))
        needed = next(t for t in tolerances if error(scipy(method, t)) <= ours_off)
        runs[method] = partial(fastest, partial(scipy, method, needed), 3)
    runs["ours"] = partial(fastest, ours, 3, 100)  # as long in all as scipy's
    turns = [{name: timed() for name, timed in runs.items()} for _turn in range(10)]
    return {"error": ours_off} | {name: [turn[name] for turn in turns] for name in runs}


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
