"""Reading ahead must show nowhere but in the number of calls to a kernel."""

import random

import pytest

import lv
from lv.compiler.runtime import call
from lv.dynamics.generations import Generations
from lv.solvers import solver as solver_module
from lv.solvers.factory import make_solver
from lv.solvers.read_ahead import ReadAhead
from lv.solvers.solver import DRAWN_DETAIL
from support import classic, linked, typed

SCENARIOS = {
    "a cycle": lv.scenario("classic"),
    "an extinction": classic(1, 0.1, 0.1, 0.1, (0, 5), threshold=1),
    "a clamp": typed("N' = -1", start={"N": 20}),
    "an overflow": typed("x' = x^2", start={"x": 0.05}),
    "events": linked("event=at 12: P = 0.5 P&event=at 30: alpha = 0.5"),
    "a delay": lv.scenario("lagged"),
    "relaxation": typed("x' = y", "y' = 12 (1 - x^2) y - x", start={"x": 2, "y": 0}, signed=True),
    "generations": lv.scenario("generations"),
}


def solver_for(scenario, method):
    return make_solver(scenario.problem, method, scenario.dt, detail=DRAWN_DETAIL, jumps=True)


@pytest.mark.parametrize("method", ["rk4", "accurate"])
@pytest.mark.parametrize("name", SCENARIOS)
def test_it_gives_what_the_solver_gives_and_knows_nothing_sooner(name, method):
    scenario, draw = SCENARIOS[name], random.Random(name + method)
    plain, ahead = solver_for(scenario, method), ReadAhead(solver_for(scenario, method))
    for _request in range(500):
        if draw.random() < 0.01 and not isinstance(scenario.system, Generations):
            times = [(plain.steps + 0.5) * scenario.dt]
            assert ahead.sample(times) == plain.sample(times)
        count = draw.choice([1, 2, 2, 2, 6]) if draw.random() < 0.99 else draw.choice([0, 50])
        assert ahead.advance(count) == plain.advance(count)
        for field in ("steps", "time", "state", "values", "events"):
            assert getattr(ahead, field) == getattr(plain, field)
    events = plain.events
    eventful = name in {"an extinction", "a clamp", "an overflow", "events"}
    assert bool(events.extinct or events.clamped or events.stop or events.fired) == eventful


def test_a_thousand_steps_in_pairs_take_few_calls(monkeypatch):
    ahead, calls = ReadAhead(solver_for(SCENARIOS["a cycle"], "rk4")), []
    monkeypatch.setattr(solver_module, "call", lambda *a: calls.append(call(*a)))
    for _frame in range(500):
        ahead.advance(2)
    assert ahead.steps == 1000
    assert len(calls) < 10


def test_a_batch_that_the_work_does_not_cover_is_not_used():
    plain, ahead = (solver_for(SCENARIOS["a cycle"], "rk4") for _ in range(2))
    assert ReadAhead(ahead).advance(6, work=4) == plain.advance(4)
