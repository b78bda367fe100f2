"""Whether an equilibrium that is a centre to first order really is one."""

from lv.analysis.attractors.return_map import ReturnMap
from lv.analysis.conserved import find_conserved
from lv.analysis.equilibria.search import Equilibrium, usual_size
from lv.equations.tree import MATH_ERRORS
from lv.i18n import _
from lv.jobs import Job
from lv.solvers.problem import Problem

_RADII = (0.05, 0.1, 0.2)


def centre_message(problem: Problem, point: Equilibrium) -> Job[str]:
    """A sentence on what orbits near a centre do."""
    conserved = find_conserved(problem)
    if conserved and conserved.at(point.state) is not None:
        return _("A true centre: V is conserved, so the orbits around it are closed.")
    drifts = set()
    if problem.system.size == 2:
        laps, size = ReturnMap(problem, point.state), abs(point.state[0]) or usual_size(problem)
        try:
            for share in _RADII:
                drifts.add((yield from laps.drift(share * size)))
        except MATH_ERRORS:
            pass
    if drifts == {0}:
        return _("A centre as far as can be measured: the orbits tried around it close.")
    if drifts - {0} == {-1}:
        return _("A centre only to first order: nearby orbits spiral slowly inward.")
    if drifts - {0} == {1}:
        return _("A centre only to first order: nearby orbits spiral slowly outward.")
    return _("A centre to first order. Whether nearby orbits close is undecided.")
