"""A start that is held fixed: at what time it applies, and what to say about it."""

from dataclasses import replace
from math import isclose

from lv.equations.names import pretty
from lv.equations.numbers import short
from lv.experiments.fitting.observations import Observations
from lv.i18n import _
from lv.state.scenario import Scenario


def with_origin(scenario: Scenario, observations: Observations) -> Observations:
    """The observations, with t = 0 at the time to which the held start belongs.

    That is the first count if the start repeats it. Any other start belongs to the table's first
    row, which may have no counts, as on the day that an experiment is set up.
    """
    if observations.start_time is not None or observations.empty_start is None:
        return observations
    start = scenario.problem.start
    firsts = [(i, s.first) for i, s in observations.observed if s.times[0] == observations.origin]
    if all(isclose(start[i], first) for i, first in firsts):
        return observations
    return replace(observations, start_time=observations.empty_start)


def stuck_at_zero(scenario: Scenario) -> list[int]:
    """The species that start at zero, and whose rate has their own number as a factor."""
    pairs = zip(scenario.system.per_capita, scenario.problem.start, strict=True)
    return [i for i, (share, start) in enumerate(pairs) if share is not None and not start]


def starts_at_counts(scenario: Scenario, observations: Observations) -> tuple[str, ...]:
    """The species whose start repeats their first count, and so shares that count's error."""
    names, stuck = scenario.system.species, stuck_at_zero(scenario)
    return tuple(
        names[i]
        for i, series in observations.observed
        if i not in stuck and isclose(scenario.start[names[i]], series.first)
    )


def start_warnings(scenario: Scenario, observations: Observations) -> list[str]:
    """What the user may not know about the start that a fit holds."""
    system, stuck = scenario.system, stuck_at_zero(scenario)
    defaults = Scenario.of(scenario.model, scenario.preset.id).start
    warnings = []
    for i, (name, series) in enumerate(zip(system.species, observations.series, strict=True)):
        value = scenario.start[name]
        matters = series or any(name in rate.names for rate in system.changes)
        fields = {"name": pretty(name), "value": short(value), "time": ""}
        if i in stuck and (not series or any(series.values)):
            text = _(
                "The start of {name} is held at zero, and from zero it cannot grow. "
                "Fit the start, or set it above zero."
            )
        elif series and isclose(value, series.first):
            if series.times[0] == observations.origin:
                continue
            fields["time"] = short(series.times[0], 7)
            text = _(
                "The start of {name} is held at {value}, which was counted later, at {time}. "
                "Set it, or fit the start."
            )
        elif matters and value == defaults[name]:
            text = _(
                "The start of {name} is held at {value}, which did not come from the data. "
                "Set it, or fit the start."
            )
        else:
            continue
        warnings.append(text.format(**fields))
    if (empty := observations.empty_start) is not None:
        times = {"first": short(observations.first_count, 7), "empty": short(empty, 7)}
        if observations.origin == empty:
            text = _("The start is held at {empty}, the first row. The counts begin at {first}.")
            warnings.append(text.format(**times))
        elif observations.origin == observations.first_count:
            text = _("The start is held at {first}, the first count. The table begins at {empty}.")
            warnings.append(text.format(**times))
    return warnings
