"""Ensembles on CPython and one core, against libRoadRunner and the C++ solver of GillesPy2.

Those two are the `rivals` extra, and GillesPy2 needs a C++ compiler. Each program gives the state
at the same 101 times. What it takes to compile a model is left out for all three.
"""

import tracemalloc
from collections.abc import Callable
from typing import Any, NamedTuple

import lv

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
