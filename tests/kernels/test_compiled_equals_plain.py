"""Seeded random models, run by both forms of the kernels. The results must be the same bits."""

import random

import pytest

import lv
from lv.analysis.outcome.classification import classify_many, new_classifier
from lv.compiler import runtime
from lv.compiler.runtime import call, plain
from lv.jobs import finish
from lv.kernels.attractors import classify
from lv.kernels.lyapunov import stretch_twins
from lv.solvers.factory import make_solver
from support import linked, random_model, typed


def assert_same(work):
    assert runtime.compiled()
    compiled = repr(work())
    with plain():
        assert not runtime.compiled()
        assert repr(work()) == compiled


@pytest.mark.parametrize("seed", range(30))
def test_solvers(seed):
    assert_solvers_agree(random_model(random.Random(seed)))


def test_a_forced_model_with_a_delay():
    scenario = typed("x' = x (1 - delay(x, 1.7)/9) - x y/7\ny' = y (x/3 - 1) + sin(t)^2")
    assert_solvers_agree(scenario)


def test_a_map_is_the_same_on_any_number_of_threads(monkeypatch):
    scenario, maps = lv.scenario("food-chain"), []
    for count in (1, 3):
        monkeypatch.setattr(runtime.machine(), "cores", count)
        found = lv.sweep(scenario, ("b1", 2, 6, 19), ("d2", 0.005, 0.1, 17))
        maps.append((found.fates, found.codes))
    assert maps[0] == maps[1]
    assert len(set(found.codes)) > 2


def assert_solvers_agree(scenario):
    kinds = ["noise"] + ["births"] * (not scenario.model.signed)
    chances = [scenario.with_setting("chance", kind).with_setting("size", "300") for kind in kinds]

    def work():
        for method in ("euler", "rk2", "rk4", "accurate", *(s.chance for s in chances)):
            solver = make_solver(scenario.problem, method, 0.05, tolerance=1e-7, detail=3)
            yield solver.advance(40, 400), solver.sample([2.51, 4.0, 30.0], 300), solver.events

    assert_same(lambda: list(work()))


def classified(problem, budget):
    record = new_classifier(problem)
    call(classify, record, budget)
    return record.kind, record.steps, record.period, record.run.time, list(record.run.state)


@pytest.mark.parametrize("seed", range(100, 125))
def test_the_classifier(seed):
    problem = random_model(random.Random(seed)).problem
    assert_same(lambda: classified(problem, 400))


@pytest.mark.parametrize(
    "link",
    [
        "model=holling&preset=stable&set.K=14.5",
        "model=holling&preset=stable&set.K=15.5",
        "model=sir",
        "model=lagged&preset=cycle",
        "eq=N' = N (1 - N)&eq=every 1: N = 0.37 N",
        "model=cyclic",
        "model=food-chain&set.d2=0.06",
        "eq=x' = y&eq=y' = 100 (1 - x^2) y - x&signed=1",
    ],
)
def test_the_classifier_on_each_of_its_paths(link):
    assert_same(lambda: classified(linked(link).problem, 1600))


def test_the_symplectic_method_turns_twins_cells_ensembles_and_fits():
    classic, chain = lv.scenario("classic", method="symplectic"), lv.scenario("food-chain").problem

    def twins():
        record = new_classifier(chain)
        call(stretch_twins, record, 200)
        return record.stretch

    def fit():
        scenario = typed("x' = r x", r=0.1).with_setting("threshold", "20")
        result = lv.fit(scenario, lv.read_table("hare-lynx"), columns={"x": "Hare"}, resamples=0)
        return result.sse, dict(result.scenario.values)

    assert_same(lambda: lv.run(classic, 5).flat)
    assert_same(lambda: lv.analyse(linked("model=generations&preset=two-cycle")).outcome.cycle)
    assert_same(twins)
    assert_same(lambda: finish(classify_many(classic.problem, ["alpha", "N"], [1, 30, 2, 0])))
    assert_same(lambda: lv.ensemble(classic, 2, 3).means)
    assert_same(lambda: lv.ensemble(classic.with_setting("chance", "noise"), 2, 20).means)
    drawn = typed("B = lognormal(1, 0.3)", "N(t+1) = N + B N - 0.9 N", start={"N": 90})
    assert_same(lambda: lv.ensemble(drawn.with_setting("chance", "both"), 40, 5).quantiles[25])
    assert_same(fit)
