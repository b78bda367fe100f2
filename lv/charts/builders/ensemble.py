"""An ensemble of stochastic runs as charts, a table and warnings."""

import math

from lv.analysis.messages.warnings import rounding_messages
from lv.charts.builders.axes import REACH, holding_most
from lv.charts.builders.limits import species_title
from lv.charts.scales import Axis
from lv.charts.scene import SPECIES_DASHES, Chart, Curve, Mark, Point, flatten, species_colour
from lv.equations.numbers import short
from lv.experiments.results import Ensemble
from lv.i18n import _, ngettext


def band_chart(ensemble: Ensemble, species: int) -> Chart:
    """One species' median against time, inside bands that hold 50% and 90% of the runs."""
    times, colour = ensemble.times, species_colour(species)
    quantile = {percent: runs[species] for percent, runs in ensemble.quantiles.items()}

    def line(percent: int) -> list[Point]:
        return list(zip(times, quantile[percent], strict=True))

    marks: list[Mark] = []
    for low, alpha in ((5, 0.16), (25, 0.34)):
        outline, label = line(low) + line(100 - low)[::-1], _("{n}% of runs", n=100 - 2 * low)
        marks.append(Curve(flatten(outline), colour, alpha=alpha, filled=True, label=label))
    marks.append(Curve(flatten(line(50)), colour, label=_("Median")))
    axis = holding_most(ensemble.scenario, species, [quantile[25], quantile[75]])
    reach = REACH * max(axis.high, max(map(abs, ensemble.scenario.problem.start)) or 1.0)
    outer = [x for x in (*quantile[5], *quantile[95]) if abs(x) < reach]
    bottom, top = min([axis.low, *outer]), max([axis.high, *(1.05 * x for x in outer)])
    return Chart((Axis(_("Time t"), 0, times[-1]), axis._replace(low=bottom, high=top)), marks)


def extinction_chart(ensemble: Ensemble) -> Chart:
    """The percentage of runs in which each species is extinct, against time."""
    marks: list[Mark] = []
    for i, shares in enumerate(ensemble.extinct):
        data = flatten((t, 100 * share) for t, share in zip(ensemble.times, shares, strict=True))
        label = species_title(ensemble.scenario, i)
        marks.append(Curve(data, species_colour(i), dash=SPECIES_DASHES[i], label=label))
    axes = Axis(_("Time t"), 0, ensemble.times[-1]), Axis(_("Extinct (% of runs)"), 0, 105)
    return Chart(axes, marks)


def ensemble_table(ensemble: Ensemble) -> tuple[list[str], list[list[str]]]:
    """Headings, and a row for each species at the end time."""
    rows = []
    for i, species in enumerate(ensemble.scenario.model.species):
        share, time = ensemble.extinct[i][-1], ensemble.mean_extinction_times[i]
        error = math.sqrt(share * (1 - share) / ensemble.runs)
        extinct = f"{100 * share:.1f}" + (f" ± {100 * error:.1f}%" if error else "%")
        mean_time = "–" if time is None else short(time, 3)
        rows.append([species.title, extinct, mean_time, short(ensemble.means[i][-1])])
    end = short(ensemble.times[-1])
    extinction = _("Extinct at t = {t}", t=end), _("Mean time to extinction")
    return [_("Species"), *extinction, _("Mean at t = {t}", t=end)], rows


def count_runs(n: int) -> str:
    """An ensemble's size, in words."""
    return ngettext("{n} run", "{n} runs", n)


def ensemble_warnings(ensemble: Ensemble) -> list[str]:
    """Sentences on what makes an ensemble's numbers misleading, such as runs that overflowed."""
    scenario = ensemble.scenario
    warnings = rounding_messages(scenario)
    if ensemble.overflowed:
        text = ngettext(
            "{n} run grew too large or changed too fast to follow, so the means are not to be "
            "trusted.",
            "{n} runs grew too large or changed too fast to follow, so the means are not to be "
            "trusted.",
            ensemble.overflowed,
        )
        warnings.append(text)
    if scenario.chance.kind == "noise" and not scenario.threshold and not scenario.model.signed:
        warnings.append(
            _(
                "This noise never takes a population to zero. Set an extinction threshold to "
                "count extinctions."
            )
        )
    return warnings
