"""The experiments' results as charts and sentences."""

import itertools
import math
from collections.abc import Iterator, Sequence

from lv.analysis.remarks import rounding_remarks, state_text, titles
from lv.charts.limits import species_title
from lv.charts.scales import Axis, fitted
from lv.charts.scene import (
    SPECIES_DASHES,
    Cells,
    Chart,
    Curve,
    Dots,
    Mark,
    Point,
    Text,
    flatten,
    species_colour,
)
from lv.engine.names import pretty
from lv.engine.numbers import short
from lv.i18n import N_, _
from lv.lab.plans import Vary
from lv.lab.results import Diagram, Ensemble, Fate, OutcomeMap
from lv.state.scenario import Scenario

BIFURCATION_NAMES = {
    "hopf": N_("Hopf"),
    "transcritical": N_("Transcritical"),
    "fold": N_("Fold"),
    "pitchfork": N_("Pitchfork"),
}
_STABILITY = {
    "stable": (N_("Stable"), (), 2.4),
    "unstable": (N_("Unstable"), (3, 3), 1.4),
    "neutral": (N_("Neutral"), (0.2, 2.2), 2.2),
}
_MAX_LABELS = 6
_FILLS = 10
# A branch or a band further out than this many times the usual size leaves the chart.
_REACH = 5.0
_BREAK = (math.nan, math.nan)


def vary_title(scenario: Scenario, name: str) -> str:
    """Such as "Attack rate a"."""
    quantity = next(
        q for q in (*scenario.model.species, *scenario.model.parameters) if q.name == name
    )
    if name in scenario.start:
        return _("{species} at the start", species=quantity.title)
    return f"{quantity.title} ({pretty(name)})" if quantity.label else quantity.title


def _holding_most(scenario: Scenario, species: int, groups: Sequence[Sequence[float]]) -> Axis:
    """An axis for groups of values, which one that runs off to infinity does not flatten."""
    sizes = [sorted(map(abs, group)) for group in groups if group]
    reach = _REACH * max((group[len(group) * 3 // 4] for group in sizes), default=1.0)
    kept = [0.0, *(x for group in groups for x in group if abs(x) <= reach)]
    return fitted(
        species_title(scenario, species), min(kept), max(kept), colour=species_colour(species)
    )


def diagram_chart(diagram: Diagram, species: int) -> Chart:
    """One species along the parameter."""
    scenario, vary = diagram.scenario, diagram.vary
    lines: dict[str, list[Point]] = {stability: [] for stability in _STABILITY}
    for branch in diagram.branches:
        pairs = itertools.pairwise(branch)
        # A bifurcation point is neutral itself, so a piece takes after its other end.
        for stability, run in itertools.groupby(
            pairs, lambda p: p[p[0].stability == "neutral"].stability
        ):
            pieces = list(run)
            lines[stability] += [
                (p.value, p.state[species]) for p in (pieces[0][0], *(b for _a, b in pieces))
            ]
            lines[stability].append(_BREAK)
    turns = [(found.value, x) for found in diagram.extremes for x in found.turns[species]]
    marks: list[Mark] = (
        [Dots(turns, species_colour(species), size=0.7, label=_("Peaks and troughs"))]
        if turns
        else []
    )
    for stability, (label, dash, width) in reversed(_STABILITY.items()):
        if lines[stability]:
            marks.append(
                Curve(flatten(lines[stability]), "ink", width=width, dash=dash, label=_(label))
            )
    for point in diagram.bifurcations:
        at = point.value, point.state[species]
        marks.append(Dots([at], "orbit", "ring", 4.5))
        if len(diagram.bifurcations) <= _MAX_LABELS:
            marks.append(Text(at, _(BIFURCATION_NAMES[point.kind]), "orbit"))
    groups = [[p.state[species] for p in branch] for branch in diagram.branches] + [
        [x for _v, x in turns]
    ]
    across = Axis(vary_title(scenario, vary.name), vary.low, vary.high)
    return Chart((across, _holding_most(scenario, species, groups)), marks)


def diagram_lines(diagram: Diagram) -> list[str]:
    """A line for each bifurcation."""
    text = _("{kind} at {name} = {value}, where {state}")
    return [
        text.format(
            kind=_(BIFURCATION_NAMES[point.kind]),
            name=pretty(diagram.vary.name),
            value=short(point.value, 5),
            state=state_text(diagram.scenario, point.state),
        )
        for point in diagram.bifurcations
    ]


def fate_label(scenario: Scenario, fate: Fate) -> str:
    """A fate in words."""
    if fate.kind in {"unbounded", "undecided"}:
        return _("Grows without bound") if fate.kind == "unbounded" else _("Undecided")
    steady = fate.kind == "steady"
    if fate.rest:
        return _("Settles at {place}", place=state_text(scenario, fate.rest))
    if all(fate.present) and (scenario.model.signed or len(fate.present) == 1):
        return _("Settles") if steady else _("Keeps oscillating")
    if all(fate.present):
        return _("Coexistence, steady") if steady else _("Coexistence, oscillating")
    if not any(fate.present):
        return _("All die out")
    left = titles(scenario, (i for i, present in enumerate(fate.present) if present))
    return (_("{species} only") if steady else _("{species} only, oscillating")).format(
        species=left
    )


def _fills(fates: Sequence[Fate]) -> list[str]:
    """The usual fates keep their colours from map to map; a lone species gets its own."""
    fills: list[str] = []
    for fate in fates:
        wanted = (
            2 + (fate.kind != "steady")
            if all(fate.present)
            else fate.present.index(True)
            if sum(fate.present) == 1
            else 7
        )
        wanted = 4 if fate.kind == "unbounded" else wanted
        free = (
            f"fill{k % _FILLS}"
            for k in range(wanted, wanted + _FILLS)
            if f"fill{k % _FILLS}" not in fills
        )
        fills.append("grid" if fate.kind == "undecided" else next(free, "fill9"))
    return fills


def _cell_axis(scenario: Scenario, vary: Vary) -> Axis:
    half = (vary.high - vary.low) / (vary.count - 1) / 2
    return Axis(vary_title(scenario, vary.name), vary.low - half, vary.high + half)


def map_chart(result: OutcomeMap) -> Chart:
    """A cell for each pair of values."""
    scenario, fills = result.scenario, _fills(result.fates)
    marks: list[Mark] = [Cells(result.codes, result.across.count, fills)]
    shown = sorted(set(result.codes))
    marks += [
        Dots([], fills[c], "block", label=fate_label(scenario, result.fates[c])) for c in shown
    ]
    return Chart((_cell_axis(scenario, result.across), _cell_axis(scenario, result.up)), marks)


def map_lines(result: OutcomeMap) -> Iterator[str]:
    """How much of the map each fate takes."""
    for code in sorted(set(result.codes)):
        share = 100 * result.codes.count(code) / len(result.codes)
        label = fate_label(result.scenario, result.fates[code])
        yield f"{label}: {short(share, 2 if share < 99 else 4)}%"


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
    axis = _holding_most(
        ensemble.scenario, species, [ensemble.quantiles[p][species] for p in (25, 75)]
    )
    start = max(map(abs, ensemble.scenario.problem.start)) or 1.0
    outer = [
        x
        for p in (5, 95)
        for x in ensemble.quantiles[p][species]
        if abs(x) < _REACH * max(axis.high, start)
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
    warnings = rounding_remarks(ensemble.scenario)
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
