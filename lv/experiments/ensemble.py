"""Many runs with chance in them, and their statistics."""

import math
from array import array
from dataclasses import replace
from typing import Any

import numpy as np

from lv.compiler.runtime import Kernel, call
from lv.dynamics.generations import Generations
from lv.dynamics.system import System
from lv.equations.tree import JUMPS, subtrees
from lv.errors import LvError
from lv.experiments.plans import MAX_ENSEMBLE_STEPS, MAX_RUN_STEPS, too_much_work
from lv.experiments.results import Ensemble
from lv.i18n import _
from lv.jobs import Job, Progress
from lv.kernels.language import zeros
from lv.kernels.run import OVERFLOW, STALLED
from lv.solvers.events import Stop
from lv.solvers.factory import load_run
from lv.state.scenario import Scenario

SAMPLES = 160  # a point for every two or three pixels
_MOST_SAMPLES = 500  # for generations
PERCENTS = (5, 25, 50, 75, 95)
_WORK_AT_ONCE = 100_000  # a few hundredths of a second
_TRIAL = 0.02  # of the limit on work: what is spent before the rest is foretold from it


def run_ensemble(scenario: Scenario, runs: int, until: float) -> Job[Ensemble]:
    """Runs with the scenario's kind of chance, or with births and deaths if it has none.

    They follow one another on one stream of random numbers. A run that explodes is held there.
    """
    system, chance, samples = scenario.system, scenario.chance, SAMPLES
    chance = replace(chance, kind="noise" if chance.kind == "noise" else "births")
    if isinstance(system, Generations):  # the rows must be whole generations, and end on the last
        until = max(math.floor(until), 1)
        samples = max(n for n in range(1, _MOST_SAMPLES + 1) if not until % n)
    kernel, member = load_run(scenario.problem, chance, until / samples)
    member.spacing, member.goal, member.run.unlogged = until / samples, samples, True
    member.data = zeros((samples + 1) * (system.size + 1))
    record, died = np.empty((system.size, samples + 1, runs)), np.empty((runs, system.size))
    emptied = np.empty((system.size, 1, runs), bool)
    overflowed = spent = reported = 0
    for k in range(runs):
        rows, work = yield from _run_member(kernel, member)
        run, spent = member.run, spent + work
        if run.status and run.status not in {OVERFLOW, STALLED}:
            stop = Stop.of(run.status, run.time).sentence()
            raise LvError(_("One of the runs could not go on.") + " " + stop)
        if spent > _TRIAL * MAX_ENSEMBLE_STEPS and spent / (k + 1) * runs > MAX_ENSEMBLE_STEPS:
            raise too_much_work()
        states = np.reshape(rows, (-1, system.size + 1))[:, 1:]
        record[:, : len(states), k] = states.T
        record[:, len(states) :, k] = np.reshape(run.state, (-1, 1))
        died[k], overflowed = run.lost, overflowed + bool(run.status)
        emptied[:, 0, k] = np.isfinite(np.minimum(run.extinct, run.clamped))
        if spent > reported:
            reported = spent + _WORK_AT_ONCE
            yield Progress(k / runs)
    gone = (record == 0) & (not system.signed)
    if chance.kind == "noise":  # a population that only fades gets to zero by rounding alone
        absent = np.logical_and.accumulate(gone, axis=1)
        gone &= absent | emptied | np.reshape(_can_run_out(system), (-1, 1, 1))
    pairs = zip(died.T, gone[:, -1], strict=True)
    deaths = [times[lost & np.isfinite(times)] for times, lost in pairs]
    bands = np.percentile(record, PERCENTS, axis=2).tolist()
    return Ensemble(
        scenario=scenario,
        runs=runs,
        times=np.linspace(0, until, samples + 1).tolist(),
        means=record.mean(axis=2).tolist(),
        quantiles=dict(zip(PERCENTS, bands, strict=True)),
        extinct=gone.mean(axis=2).tolist(),
        mean_extinction_times=[float(times.mean()) if len(times) else None for times in deaths],
        overflowed=overflowed,
    )


def _can_run_out(system: System) -> list[bool]:
    """For each species, whether a root or a switch may take it to zero, as a tank empties."""
    sharp = {*JUMPS, "min", "max", "sqrt"}
    return [
        not logarithmic
        and any(
            name in part.names and (part.op in sharp or (part.op == "^" and part.args[1].value < 1))
            for part in subtrees(law)
        )
        for name, law, logarithmic in zip(
            system.species, system.equations, system.logarithmic, strict=True
        )
    ]


def _run_member(kernel: Kernel[Any], member: Any) -> Job[tuple["array[float]", int]]:
    """One more run from the start: its rows, from that for t = 0 on, and the work that it took."""
    rows, work, member.begun, member.reached = array("d"), 0, False, -1
    while True:
        done = call(kernel, member, _WORK_AT_ONCE)
        rows.frombytes(memoryview(member.data)[: member.filled].cast("B"))
        work += member.spent
        if done:
            return rows, work
        if work > MAX_RUN_STEPS:
            raise too_much_work()
        yield None
