"""What cannot be fitted, refused before any work."""

from lv.data.dataset import Observations
from lv.equations.numbers import MAX_MAGNITUDE, read_choice, short
from lv.errors import LvError
from lv.experiments.fit_results import FitOptions
from lv.i18n import _
from lv.state.scenario import Scenario

MAX_UNKNOWNS, MAX_VALUES = 40, 5000  # the sides of the Jacobian; each column of it costs a run


def free_names(scenario: Scenario, options: FitOptions) -> tuple[str, ...]:
    """The parameters to fit, then the species whose start is fitted."""
    system = scenario.system
    parameters = tuple(name for name in system.parameters if name not in options.fixed)
    return parameters if options.fix_start else parameters + system.species


def check(scenario: Scenario, observations: Observations, options: FitOptions) -> None:
    """Refuse a fit that cannot be made, with an LvError that names the cause and a remedy."""
    read_choice(options.loss, "loss", ("squares", "log"))
    _check_counts(len(free_names(scenario, options)), observations)
    for i, series in observations.observed:
        for time, value in zip(series.times, series.values, strict=True):
            if problem := _objection(value, options.loss, scenario.system.signed):
                where = {"column": series.name[:40], "time": short(time, 7)}
                raise LvError(problem.format(value=short(value), **where))
        species = scenario.system.species[i]
        if options.loss == "log" and options.fix_start and scenario.start[species] <= 0:
            problem = _("Log residuals need {name} to start above zero. Raise or fit its start.")
            raise LvError(problem.format(name=species))


def _check_counts(unknowns: int, observations: Observations) -> None:
    values = sum(len(series.values) for _i, series in observations.observed)
    if not unknowns:
        problem = _(
            "Everything is fixed, so there is nothing to fit. Free a parameter or the start."
        )
    elif unknowns > MAX_UNKNOWNS:
        problem = _("This fit has {unknowns} unknowns, and the limit is {most_unknowns}. Fix some.")
    elif values > MAX_VALUES:
        problem = _("The data have {values} values, and a fit takes {most_values}. Use fewer rows.")
    elif not values or not observations.span:
        problem = _("The data cover a single time, so they show no change to fit. Add more rows.")
    elif values <= unknowns:
        problem = _(
            "A fit needs more values than unknowns, and this has {values} values for {unknowns} "
            "unknowns. Add rows, or fix some parameters."
        )
    else:
        return
    limits = {"most_unknowns": MAX_UNKNOWNS, "most_values": MAX_VALUES}
    raise LvError(problem.format(unknowns=unknowns, values=values, **limits))


def _objection(value: float, loss: str, signed: bool) -> str:
    """The message to fill in if an observed value cannot be fitted, or else nothing."""
    if not abs(value) <= MAX_MAGNITUDE:
        return _("“{column}” is {value} at {time}, and the limit is 1e15. Use larger units.")
    if value < 0 and not signed:
        return _(
            "“{column}” is {value} at {time}, but populations cannot be negative. "
            "Correct that value, or use equations that allow negative values."
        )
    if value <= 0 and loss == "log":
        return _(
            "“{column}” is {value} at {time}, and log residuals need values above zero. "
            "Use squared residuals, or leave that value out."
        )
    return ""
