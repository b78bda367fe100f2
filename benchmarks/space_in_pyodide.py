"""A step of the densities, and the same step in numpy. This file runs in Pyodide."""

import timeit
from typing import Any

import numpy as np

from lv.landscape.run import LandscapeRun
from lv.state.links import from_link

STEPS, DT, TURNS = 10, 0.01, 100


def _started(side: int) -> LandscapeRun:
    link = f"space=density&grid={side}x{side}&layout=ruffled&boundary=wrap&dt={DT}"
    scenario = from_link(link).scenario
    return LandscapeRun(scenario.problem, scenario.space, DT, 1)


def _spread(x: Any) -> Any:
    return np.roll(x, 1, 0) + np.roll(x, -1, 0) + np.roll(x, 1, 1) + np.roll(x, -1, 1) - 4 * x


def _rates(n: Any, p: Any) -> tuple[Any, Any]:
    return n * (1.1 - 0.06 * p) + _spread(n), p * (0.03 * n - 0.7) + _spread(p)


def _rk4(n: Any, p: Any) -> tuple[Any, Any]:
    n1, p1 = _rates(n, p)
    n2, p2 = _rates(n + DT / 2 * n1, p + DT / 2 * p1)
    n3, p3 = _rates(n + DT / 2 * n2, p + DT / 2 * p2)
    n4, p4 = _rates(n + DT * n3, p + DT * p3)
    return n + DT / 6 * (n1 + 2 * (n2 + n3) + n4), p + DT / 6 * (p1 + 2 * (p2 + p3) + p4)


def steps(small: int, large: int) -> dict[str, Any]:
    """A step's time in ms, turn by turn: lv's on two grids, and numpy's on the first."""
    run, larger = _started(small), _started(large)
    fields = list(np.array(run.land.field).reshape(small, small, 2).transpose(2, 0, 1).copy())

    def plain() -> None:
        for _step in range(STEPS):
            fields[:] = _rk4(*fields)

    jobs = {
        "ours": lambda: run.advance(STEPS),
        "large": lambda: larger.advance(STEPS),
        "numpy": plain,
    }
    turns = [
        {name: timeit.timeit(job, number=1) for name, job in jobs.items()} for _ in range(1 + TURNS)
    ]
    difference = float(np.abs(np.array(run.land.field[::2]) / fields[0].ravel() - 1).max())
    times = {name: [1000 * turn[name] / STEPS for turn in turns[1:]] for name in jobs}
    return times | {"difference": difference}
