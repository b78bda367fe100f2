"""Ensembles on CPython and one core, against libRoadRunner and the C++ solver of GillesPy2.

Those two are the `rivals` extra, and GillesPy2 needs a C++ compiler. Each program gives the state
at the same 101 times. What it takes to compile a model is left out for all three.
"""

import math
import os
import tracemalloc
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import lv
from benchmarks.figures import ratio
from benchmarks.harness import Bench, Row

RUNS, TIMES, TURNS = 10_000, 101, 5


class Case(NamedTuple):
    """Flows as whom each takes, whom it gives, and its rate; the start; and the end time."""

    flows: list[tuple[dict[str, int], dict[str, int], str]]
    start: dict[str, int]
    until: float

    def lines(self, form: str, times: str) -> list[str]:
        """Each flow as text."""

        def side(counts: dict[str, int]) -> str:
            return " + ".join(f"{n}{times}{name}" for name, n in counts.items())

        return [form.format(side(takes), side(gives), rate) for takes, gives, rate in self.flows]


CASES = {
    "births and deaths": Case(
        [({"X": 1}, {"X": 2}, "0.1*X"), ({"X": 1}, {}, "0.11*X")], {"X": 100}, 50
    ),
    "an epidemic of 1,000": Case(
        [({"S": 1}, {"I": 1}, "0.0006*S*I"), ({"I": 1}, {"R": 1}, "0.2*I")],
        {"S": 990, "I": 10, "R": 0},
        80,
    ),
}


def _lv(case: Case, runs: int = RUNS) -> Callable[[], float]:
    scenario = lv.scenario(equations=case.lines("{} -> {}: {}", " "), start=case.start)
    lv.ensemble(scenario, 1, case.until)
    return lambda: lv.ensemble(scenario, runs, case.until).means[0][-1]


def _roadrunner(case: Case) -> Callable[[], float]:
    import antimony
    import roadrunner

    starts = [f"{name} = {count}" for name, count in case.start.items()]
    antimony.loadAntimonyString("\n".join(case.lines("{} -> {}; {}", " ") + starts))
    runner = roadrunner.RoadRunner(antimony.getSBMLString(antimony.getMainModuleName()))
    runner.setIntegrator("gillespie")
    runner.integrator.variable_step_size = False

    def once() -> float:
        runner.reset()
        return runner.simulate(0, case.until, TIMES)[-1, 1]

    return lambda: sum(once() for _run in range(RUNS)) / RUNS


def _gillespy(case: Case) -> Callable[[], float]:
    import gillespy2 as g

    model: Any = g.Model()
    model.add_species(
        [g.Species(name, count, mode="discrete") for name, count in case.start.items()]
    )
    for takes, gives, rate in case.flows:
        model.add_reaction(g.Reaction(reactants=takes, products=gives, propensity_function=rate))
    model.timespan(g.TimeSpan.linspace(t=case.until, num_points=TIMES))
    solver, first = g.SSACSolver(model=model), next(iter(case.start))
    return lambda: sum(run[first][-1] for run in solver.run(number_of_trajectories=RUNS)) / RUNS


def _peak(runs: int) -> int:
    job = _lv(CASES["an epidemic of 1,000"], runs)
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _timed(job: Callable[[], float]) -> tuple[float, float]:
    """The processor's time, that of any other program that the job starts too, and its mean."""
    before, mean = sum(os.times()[:4]), job()
    return sum(os.times()[:4]) - before, mean


def measure(_bench: Bench) -> Iterator[Row]:
    """A row for each case, and one for memory."""
    for what, case in CASES.items():
        jobs = [make(case) for make in (_lv, _roadrunner, _gillespy)]
        turns = [list(map(_timed, jobs)) for _turn in range(TURNS)]
        if not all(math.isclose(mean, turns[0][0][1], rel_tol=0.03) for _time, mean in turns[0]):
            raise RuntimeError(f"the programs disagree on {what}: {turns[0]}")
        ours, *theirs = ([turn[k][0] for turn in turns] for k in range(3))
        share = ratio(ours, min(theirs, key=sum))
        runner, gillespy = (sum(times) / TURNS for times in theirs)
        yield Row(
            f"{RUNS:,} runs of {what}",
            f"{sum(ours) / TURNS:.2f} s: {share:.2f} of the faster",
            f"libRoadRunner {runner:.2f} s, GillesPy2 {gillespy:.2f} s",
            "a third",
            share.at_most(1 / 3),
        )
    few, many = _peak(RUNS // 10), _peak(RUNS)
    measured, baseline = f"{many / 1e6:.1f} MB", f"{few / 1e6:.1f} MB for a tenth of the runs"
    yield Row("an ensemble's memory", measured, baseline, "flat, to a fifth", many < 1.2 * few)
