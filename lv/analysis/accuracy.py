"""Checks a run against `accurate`, and watches it for less than one individual."""

import math
from dataclasses import dataclass, replace

from lv.analysis.attractors.flow import Row, as_rows, distance, sample
from lv.jobs import Job
from lv.solvers.adaptive import Solver
from lv.solvers.factory import make_stepper
from lv.solvers.trajectory import steps_to_reach
from lv.state.scenario import Scenario

# A difference shows once it is this share of the species' largest value so far.
VISIBLE = 0.02
_CHUNK = 100
_WORK = 200_000
# A run is sensitive if a nudge to its start has grown this many times when the difference shows.
_NUDGE, _SENSITIVE = 1e-8, 1e3


@dataclass
class Dip:
    """A species' fall below one individual."""

    time: float
    lowest: float
    recovers: bool = False


class AccuracyCheck:
    """A copy of the run that goes ahead of the one being played."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.until = 0.0  # how far it has been asked to look
        self.parts_at: float | None = None  # when the difference first shows
        self.sensitive = False
        self.unchecked_from: float | None = None  # where `accurate` itself gave up
        self.dips: dict[int, Dip] = {}
        self._run = make_stepper(scenario.problem, scenario.method, scenario.dt)
        self._reference = Solver(scenario.problem) if scenario.method != "accurate" else None
        self._scales = [abs(x) for x in scenario.problem.start]
        self._whole = [x >= 1 for x in scenario.problem.start]

    def look(self, until: float) -> Job[None]:
        """Carry the check on to a later time."""
        self.until = until
        goal, run = steps_to_reach(until, self.scenario.dt), self._run
        while run.steps < goal and not run.events.stop:
            flat: list[float] = []
            run.advance(goal - run.steps, flat, _CHUNK)
            rows = as_rows(flat, len(run.state))
            if self.scenario.counts_individuals:
                self._watch_for_dips(rows)
            if self._reference:
                yield from self._compare(self._reference, rows)
            yield None

    def _watch_for_dips(self, rows: list[Row]) -> None:
        for i, whole in enumerate(self._whole):
            if whole and i not in self.dips and all(row[i + 1] >= 1 for row in rows):
                continue
            for row in rows:
                value, dip = row[i + 1], self.dips.get(i)
                if value >= 1:
                    self._whole[i] = True
                    if dip:
                        dip.recovers = True
                elif value and dip:
                    dip.lowest = min(dip.lowest, value)
                elif value and self._whole[i]:
                    self.dips[i] = Dip(row[0], value)

    def _compare(self, reference: Solver, rows: list[Row]) -> Job[None]:
        stop = self._run.events.stop
        times = [row[0] for row in rows] + ([stop.time + 2 * self.scenario.dt] if stop else [])
        exact = yield from sample(reference, times, _WORK)
        for ours, theirs in zip(rows, exact, strict=False):
            self._scales = [max(s, abs(x)) for s, x in zip(self._scales, theirs[1:], strict=True)]
            # A species that has only just left zero is judged beside the others.
            floor = 1e-3 * max(self._scales)
            units = [
                s if x else max(s, floor)
                for s, x in zip(self._scales, self.scenario.problem.start, strict=True)
            ]
            # The two runs cross an extinction threshold at slightly different times.
            units = [max(unit, 2 * self.scenario.threshold / VISIBLE) for unit in units]
            if distance(ours[1:], theirs[1:], units) > VISIBLE:
                self.sensitive = yield from self._is_sensitive(theirs)
                self.parts_at, self._reference = ours[0], None
                return
        if len(exact) < len(rows):
            self.unchecked_from, self._reference = reference.time, None
        elif stop and len(exact) == len(times):
            self.parts_at = stop.time

    def _is_sensitive(self, row: Row) -> Job[bool]:
        problem = self.scenario.problem
        nudged = tuple(x * (1 + _NUDGE * math.cos(i)) for i, x in enumerate(problem.start))
        twin = yield from sample(Solver(replace(problem, start=nudged)), row[:1], _WORK)
        return bool(twin) and distance(twin[0][1:], row[1:], self._scales) > _SENSITIVE * _NUDGE
