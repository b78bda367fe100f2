"""What every solver must do, in both forms of the kernels."""

import math
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest

import lv
from lv.compiler.runtime import plain
from lv.solvers.chance import Chance
from lv.solvers.factory import make_solver
from support import classic, reference_run, typed

# Each with the relative error that it may make on the classic model to t = 2, at dt = 0.01.
SOLVERS = {
    "euler": ("euler", 3e-2),
    "rk2": ("rk2", 2e-4),
    "rk4": ("rk4", 1e-8),
    "symplectic": ("symplectic", 1e-4),
    "accurate": ("accurate", 1e-8),
    "stiff": ("accurate", 1e-8),
    "noise": (Chance("noise", sigma=1e-6), 1e-5),
    "births": (Chance("births", size=1e7), 1e-3),
}
CLASSIC = lv.scenario("classic")


@pytest.fixture(params=["compiled", "plain"], autouse=True)
def _kernels(request):
    with plain() if request.param == "plain" else nullcontext():
        yield


@pytest.fixture(params=SOLVERS)
def name(request):
    return request.param


@pytest.fixture
def start(name):
    def make(scenario, dt=0.01):
        problem = scenario.problem
        if name == "stiff":  # one more variable, very fast, which no other depends on
            system = typed("u' = 1e6 (1 - u)").system
            wider = replace(
                problem.system,
                species=(*problem.system.species, "u"),
                equations=problem.system.equations + system.equations,
            )
            problem = replace(problem, system=wider, start=(*problem.start, 2.0))
        return make_solver(problem, SOLVERS[name][0], dt)

    return make


def table(solver, rows):
    return np.reshape(rows, (-1, len(solver.state) + 1))


def test_it_solves_the_equations_on_and_between_its_steps(name, start):
    solver, times = start(CLASSIC), [0.5, 0.503, 1.0, 1.9999, 2.0]
    rows = table(solver, solver.sample(times))
    assert list(rows[:, 0]) == times
    np.testing.assert_allclose(rows[:, 1:3], reference_run(CLASSIC, times), SOLVERS[name][1])
    assert (solver.time, solver.state) == (2.0, tuple(rows[-1, 1:]))


def test_time_is_steps_times_dt(start):
    solver = start(CLASSIC, 0.03)
    assert list(table(solver, solver.advance(50))[:, 0]) == [k * 0.03 for k in range(1, 51)]
    assert solver.steps == 50


def test_how_it_is_asked_does_not_change_the_run(start):
    whole, pieces, sampled = (start(CLASSIC) for _ in range(3))
    expected, rows, calls = list(whole.advance(60)), [], 0
    while pieces.steps < 60:
        before = pieces.steps
        rows += pieces.advance(60 - pieces.steps, work=7)
        assert pieces.steps - before <= 7
        calls += 1
    assert calls >= 9
    assert rows == expected
    sampled.sample([0.0123, 0.0123, 0.345, 60 * 0.01])
    assert sampled.state == whole.state


def test_no_work_gives_no_rows(start):
    solver = start(CLASSIC)
    assert not solver.advance(10, work=0)
    assert not solver.sample([1e6], work=20)
    assert solver.state[:2] == (40, 9)


def test_a_species_that_starts_at_zero_stays_there(start):
    solver = start(CLASSIC.with_start("N", 0))
    rows = table(solver, solver.advance(100))
    assert set(rows[:, 1]) == {0}
    assert rows[-1, 2] == pytest.approx(9 * math.exp(-0.7), rel=0.01)
    assert not solver.events.clamped | solver.events.extinct


def test_a_falling_population_dies_out_at_the_threshold_and_stays_out(start):
    solver = start(classic(1, 0.1, 1, 0.1, (0, 2), threshold=1))
    rows = table(solver, solver.advance(60))
    assert not solver.events.extinct  # though an adaptive step may have got there
    rows = np.vstack([rows, table(solver, solver.advance(40))])
    assert solver.events.extinct == {1: pytest.approx(math.log(2), abs=0.011)}
    assert rows[rows[:, 0] < 0.68, 2].min() >= 1
    assert not rows[rows[:, 0] > 0.705, 2].any()


def test_a_newcomer_below_the_threshold_may_grow(start):
    solver = start(classic(1, 0.1, 1, 0.1, (0.5, 0), threshold=1))
    solver.advance(100)
    assert solver.state[0] == pytest.approx(0.5 * math.e, rel=0.01)


@pytest.mark.parametrize(("rate", "cause"), [("300 x", "overflow"), ("sqrt(0.5 - t)", "undefined")])
def test_a_run_that_cannot_go_on_keeps_its_rows_and_says_why(name, start, rate, cause):
    second = "y' = y (0 x)"
    if name == "symplectic":
        rate = "x sqrt(-y)" if cause == "undefined" else rate
    solver = start(typed(f"x' = {rate}", second))
    rows = solver.advance(1000)
    assert solver.events.stop.cause == cause
    assert solver.events.stop.time >= solver.time
    assert np.isfinite(rows).all()
    assert rows or name == "symplectic"
    assert not solver.advance(1)
