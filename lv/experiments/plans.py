"""What an experiment is asked to do. Anything past the limits is refused here, at once."""

from collections.abc import Sequence

from lv.dynamics.generations import Generations
from lv.equations.names import canonical
from lv.equations.numbers import read_in_range, read_number, read_whole
from lv.errors import LvError
from lv.i18n import _
from lv.models.model import MAX_TIME, MIN_TIME
from lv.solvers.trajectory import check_interruptions
from lv.state.ranges import ParameterRange
from lv.state.scenario import Scenario

MAX_DIAGRAM_VALUES = 500  # each is a long run; a chart has few more pixels across
MAX_MAP_SIDE = 200  # 40,000 cells, each a long run
MAX_RUNS = 10_000  # enough to give a probability to within about 1%
MAX_RUN_STEPS, MAX_ENSEMBLE_STEPS = (
    5_000_000,
    500_000_000,
)  # steps, events or leaps: a minute or two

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
    end = read_in_range(until, _("The end time"), MIN_TIME, MAX_TIME)
    most = min(MAX_RUN_STEPS, MAX_ENSEMBLE_STEPS // count)
    check_interruptions(scenario.problem, end, most)
    if isinstance(scenario.system, Generations) and end > most:
        raise too_much_work()
    return count, end


def too_much_work() -> LvError:
    """The refusal of an ensemble that is past the limits."""
    problem = _(
        "That is too much work: the limits are {steps:,} steps or events a run and {work:,} in "
        "all. Use fewer runs, a shorter time or fewer individuals."
    )
    return LvError(problem.format(steps=MAX_RUN_STEPS, work=MAX_ENSEMBLE_STEPS))
