"""Whether an equilibrium that is a centre to first order really is one."""

import math
from dataclasses import replace

from lv.analysis.conserved import find_conserved
from lv.analysis.equilibria.search import usual_size
from lv.analysis.outcome.classification import FINE_STEPS, crossings, follow, new_classifier
from lv.dynamics.problem import Problem
from lv.dynamics.stability import Equilibrium
from lv.i18n import _
from lv.jobs import Job
from lv.kernels.crossings import TURNS

_RADII = (0.05, 0.1, 0.2)  # of the first variable: far enough out for weak damping to show
_TOLERANCE, _LAPS = 1e-12, 3.5  # of a small orbit, which holds two peaks of a larger one
_NOISE = 1e-8  # of the first variable: what the steps of a few laps could add up to


def _drift(problem: Problem, point: Equilibrium, share: float) -> Job[int | None]:
    """1 if a lap ends further out, -1 if nearer, 0 if no change shows, and None if it fails."""
    x, size = point.state[0], abs(point.state[0]) or usual_size(problem)
    seen = new_classifier(replace(problem, start=(x + share * size, point.state[1])))
    seen.run.tolerance = _TOLERANCE
    yield from follow(seen, _LAPS * math.tau / point.eigenvalues[0].imag, FINE_STEPS)
    peaks = [state[0] for section, state in crossings(seen, 0) if section == TURNS + 1]
    if len(peaks) < 2:
        return None
    change = (peaks[1] - peaks[0]) / size
    return (change > _NOISE) - (change < -_NOISE)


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
