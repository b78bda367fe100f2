"""An ensemble."""

import math

from lv.analysis.messages.warnings import rounding_messages
from lv.charts.builders.axes import REACH, holding_most
from lv.charts.builders.limits import species_title
from lv.charts.scales import Axis
from lv.charts.scene import (
    SPECIES_DASHES,
    Chart,
    Curve,
    Mark,
    Point,
    flatten,
    species_colour,
)
from lv.equations.numbers import short
from lv.experiments.results import Ensemble
from lv.i18n import _


def band_chart(ensemble: Ensemble, species: int) -> Chart:
    """Where most runs of one species lie."""
    times, colour = ensemble.times, species_colour(species)

    def line(percent: int) -> list[Point]:
        return list(zip(times, ensemble.quantiles[percent][species], strict=True))

    marks: list[Mark] = [
        Curve(
            flatten(line(low) + line(100 - low)[::-1]),
            colour,
            alpha=alpha,
            filled=True,
            label=_("{n}% of runs", n=100 - 2 * low),
        )
        for low, alpha in ((5, 0.16), (25, 0.34))
    ]
    marks.append(Curve(flatten(line(50)), colour, label=_("Median")))
    axis = holding_most(
        ensemble.scenario, species, [ensemble.quantiles[p][species] for p in (25, 75)]
    )
    start = max(map(abs, ensemble.scenario.problem.start)) or 1.0
    outer = [
        x
        for p in (5, 95)
        for x in ensemble.quantiles[p][species]
        if abs(x) < REACH * max(axis.high, start)
    ]
    axis = axis._replace(
        low=min([axis.low, *outer]), high=max([axis.high, *(1.05 * x for x in outer)])
    )
    return Chart((Axis(_("Time t"), 0, times[-1]), axis), marks)


def extinction_chart(ensemble: Ensemble) -> Chart:
    """The share of runs in which each species is gone."""
    marks: list[Mark] = [
        Curve(
            flatten((t, 100 * share) for t, share in zip(ensemble.times, shares, strict=True)),
            species_colour(i),
            dash=SPECIES_DASHES[i],
            label=species_title(ensemble.scenario, i),
        )
        for i, shares in enumerate(ensemble.extinct)
    ]
    return Chart(
        (Axis(_("Time t"), 0, ensemble.times[-1]), Axis(_("Extinct (% of runs)"), 0, 105)), marks
    )


def ensemble_table(ensemble: Ensemble) -> tuple[list[str], list[list[str]]]:
    """Headings, and a row for each species at the end time."""
    rows = []
    for i, species in enumerate(ensemble.scenario.model.species):
        share, time = ensemble.extinct[i][-1], ensemble.mean_extinction_times[i]
        error = math.sqrt(share * (1 - share) / ensemble.runs)
        extinct = f"{100 * share:.1f}" + (f" ± {100 * error:.1f}%" if error else "%")
        rows.append(
            [
                species.title,
                extinct,
                "–" if time is None else short(time, 3),
                short(ensemble.means[i][-1]),
            ]
        )
    end = short(ensemble.times[-1])
    return [
        _("Species"),
        _("Extinct at t = {t}", t=end),
        _("Mean time to that"),
        _("Mean at t = {t}", t=end),
    ], rows


def ensemble_warnings(ensemble: Ensemble) -> list[str]:
    """What the figures must be read with."""
    warnings = rounding_messages(ensemble.scenario)
    if ensemble.overflowed:
        text = _(
            "{n} runs grew past the limit of 1e100 and were held there, so the means are not to "
            "be trusted."
        )
        warnings.append(text.format(n=ensemble.overflowed))
    scenario = ensemble.scenario
    if scenario.chance.kind == "noise" and not scenario.threshold and not scenario.model.signed:
        warnings.append(
            _(
                "This noise never takes a population to zero. Set an extinction threshold to "
                "count extinctions."
            )
        )
    return warnings
