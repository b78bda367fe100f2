"""Which second chart goes beside the time series."""

from lv.charts.builders.one_species import Cobweb, Lagged, PhaseLine
from lv.charts.builders.plane import Plane
from lv.dynamics.continuous import Continuous
from lv.dynamics.delayed import Delayed
from lv.dynamics.generations import Generations
from lv.state.scenario import Scenario

_ONE_SPECIES: dict[type, type[Plane]] = {
    Continuous: PhaseLine,
    Delayed: Lagged,
    Generations: Cobweb,
}


def plane_for(scenario: Scenario) -> Plane:
    """The kind of phase chart that suits a scenario."""
    system = scenario.system
    if system.size > 1:
        return Plane(scenario)
    return _ONE_SPECIES[type(system)](scenario)
