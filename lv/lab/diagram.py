"""The bifurcation diagram: the equilibria first, and then the extremes of what does not settle."""

from dataclasses import replace

from lv.lab.branches import find_branches
from lv.lab.extremes import find_extremes
from lv.lab.plans import Vary
from lv.lab.progress import Progress, Work
from lv.lab.results import Diagram
from lv.lab.survey import Survey
from lv.state.scenario import Scenario

_BRANCH_SHARE = 0.3


def bifurcation_diagram(scenario: Scenario, vary: Vary) -> Work[Diagram]:
    """Equations that depend on time have no branches, only extremes."""
    diagram = Diagram(scenario, vary, [], [])
    if scenario.system.autonomous:
        survey = Survey(scenario.problem, vary)
        search = find_branches(survey)
        try:
            while True:
                next(search)
                yield Progress(_BRANCH_SHARE * survey.share)
        except StopIteration as done:
            diagram = Diagram(scenario, vary, *done.value)
        yield Progress(_BRANCH_SHARE, diagram)
    runs = find_extremes(scenario, vary)
    try:
        while True:
            yield Progress(_BRANCH_SHARE + (1 - _BRANCH_SHARE) * next(runs))
    except StopIteration as done:
        return replace(diagram, extremes=done.value)
