"""Whether an equilibrium that is a centre to first order really is one."""

import math
from dataclasses import replace

from lv.analysis.conserved import find_conserved
from lv.analysis.equilibria.search import usual_size
from lv.compiler.runtime import create, sliced
from lv.dynamics.problem import Problem
from lv.dynamics.stability import Equilibrium
from lv.i18n import _
from lv.jobs import Job
from lv.kernels.return_map import ReturnMap, one_lap
from lv.solvers.loading import load_adaptive
from lv.solvers.solver import NO_LIMIT

_RADII = (0.05, 0.1, 0.2)  # of the first variable: far enough out for weak damping to show
_TOLERANCE = 1e-12


def _drift(problem: Problem, point: Equilibrium, share: float) -> Job[int | None]:
    """1 if a lap ends further out, -1 if nearer, 0 if no change shows, and None if it fails."""
    laps = create(ReturnMap, 2)
    load_adaptive(laps.run, replace(problem, start=point.state), _TOLERANCE)
    linear = share * (abs(point.state[0]) or usual_size(problem))
    laps.first_radius = math.log1p(share) if problem.system.logarithmic[0] else linear
    yield from sliced(one_lap, laps, NO_LIMIT)
    return (laps.drift > laps.noise) - (laps.drift < -laps.noise) if laps.period else None


def centre_message(problem: Problem, point: Equilibrium) -> Job[str]:
    """A sentence on what orbits near a centre do."""
    conserved = find_conserved(problem)
    if conserved and conserved.at(point.state) is not None:
        return _(
            "Nearby runs go round it in closed loops (a true centre), since they keep a conserved "
            "quantity V constant."
        )
    drifts = set()
    for share in _RADII if problem.system.size == 2 else ():
        drifts.add((yield from _drift(problem, point, share)))
    drifts.discard(None)
    if drifts == {0}:
        return _("The runs that were tried go round it in closed loops, as far as can be measured.")
    if drifts - {0} == {-1}:
        return _("Its eigenvalues are those of a centre, but nearby runs spiral slowly inward.")
    if drifts - {0} == {1}:
        return _("Its eigenvalues are those of a centre, but nearby runs spiral slowly outward.")
    return _(
        "Its eigenvalues are those of a centre. Whether nearby runs make closed loops is undecided."
    )
