"""What an experiment is asked to do. Anything past the limits is refused here, at once."""

from collections.abc import Sequence

from lv.equations.names import canonical
from lv.equations.numbers import read_in_range, read_number, read_whole
from lv.errors import LvError
from lv.i18n import _
from lv.state.ranges import ParameterRange
from lv.state.scenario import Scenario

MAX_DIAGRAM_VALUES = 500  # each is a long run; a chart has few more pixels across
MAX_MAP_SIDE = 200  # 40,000 cells, each a long run
MAX_RUNS = 10_000  # enough to give a probability to within about 1%
MAX_ENSEMBLE_TIME = 10_000  # with the next two, bounds how long an ensemble can keep one waiting
MAX_ENSEMBLE_STEPS = 100_000  # in one run
MAX_ENSEMBLE_WORK = 100_000_000  # runs times steps

Span = tuple[str, str | float, str | float, str | float]  # name, low, high and count, as typed


def plan_sweep(scenario: Scenario, spans: Sequence[Span]) -> list[ParameterRange]:
    """The checked ranges of a sweep: one for a bifurcation diagram, or two for an outcome map."""
    if len(spans) not in {1, 2}:
        raise LvError(_("Vary one parameter for a diagram, or two values for a map."))
    system = scenario.system
    known = (*system.parameters, *(system.species if len(spans) == 2 else ()))
    most = MAX_MAP_SIDE if len(spans) == 2 else MAX_DIAGRAM_VALUES
    plans = []
    for given, low, high, count in spans:
        name = canonical(given.removeprefix("start.").removeprefix("set."))
        if name not in known:
            problem = _("“{name}” cannot be varied here. Choose from: {choices}.")
            raise LvError(problem.format(name=given[:40], choices=", ".join(known) or _("none")))
        ends = read_number(low, name), read_number(high, name)
        if not ends[1] - ends[0] > 1e-9 * max(map(abs, ends)):  # or rounding would blur the values
            problem = _("The range of {name} must go from a lower to a higher value.", name=name)
            raise LvError(problem)
        plan = ParameterRange(name, *ends, read_whole(count, _("The number of values"), 2, most))
        for end in ends:
            plan.applied(scenario, end)
        plans.append(plan)
    if len({plan.name for plan in plans}) < len(plans):
        raise LvError(_("Choose two different things to vary."))
    return plans


def plan_ensemble(scenario: Scenario, runs: str | float, until: str | float) -> tuple[int, float]:
    """The number of runs and the end time of an ensemble, read and checked against the limits."""
    count = read_whole(runs, _("The number of runs"), 1, MAX_RUNS)
    end = read_in_range(until, _("The end time"), 0.001, MAX_ENSEMBLE_TIME)
    steps = end / scenario.dt
    if steps > MAX_ENSEMBLE_STEPS or count * steps > MAX_ENSEMBLE_WORK:
        problem = _(
            "That is too much work: the limits are {steps:,} steps a run and {work:,} in all. "
            "Use fewer runs, a shorter time or a larger step."
        )
        raise LvError(problem.format(steps=MAX_ENSEMBLE_STEPS, work=MAX_ENSEMBLE_WORK))
    return count, end
