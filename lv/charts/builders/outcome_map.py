"""An outcome map as a chart and as sentences."""

from collections.abc import Iterator, Sequence

from lv.analysis.messages.outcome import state_text, titles
from lv.analysis.outcome.classification import Attractor
from lv.charts.builders.axes import vary_title
from lv.charts.scales import Axis
from lv.charts.scene import Cells, Chart, Dots, Mark
from lv.equations.numbers import short
from lv.experiments.results import OutcomeMap
from lv.i18n import _
from lv.state.ranges import ParameterRange
from lv.state.scenario import Scenario

_FILLS = 10  # the theme has the colours fill0 to fill9


def attractor_label(scenario: Scenario, attractor: Attractor) -> str:
    """An attractor in words, such as "Coexistence, steady"."""
    if attractor.kind in {"unbounded", "undecided"}:
        return _("Grows without bound") if attractor.kind == "unbounded" else _("Undecided")
    steady = attractor.kind == "steady"
    if attractor.rest:
        return _("Settles at {place}", place=state_text(scenario, attractor.rest))
    if all(attractor.present) and (scenario.model.signed or len(attractor.present) == 1):
        return _("Settles") if steady else _("Keeps oscillating")
    if all(attractor.present):
        return _("Coexistence, steady") if steady else _("Coexistence, oscillating")
    if not any(attractor.present):
        return _("All die out")
    left = titles(scenario, (i for i, present in enumerate(attractor.present) if present))
    text = _("{species} only") if steady else _("{species} only, oscillating")
    return text.format(species=left)


def _fills(attractors: Sequence[Attractor]) -> list[str]:
    """A colour for each attractor. The usual kinds keep theirs from map to map."""
    fills: list[str] = []
    for attractor in attractors:
        if attractor.kind == "unbounded":
            wanted = 4
        elif all(attractor.present):
            wanted = 2 + (attractor.kind != "steady")
        else:
            wanted = attractor.present.index(True) if sum(attractor.present) == 1 else 7
        names = (f"fill{k % _FILLS}" for k in range(wanted, wanted + _FILLS))
        free = (name for name in names if name not in fills)
        fills.append("grid" if attractor.kind == "undecided" else next(free, "fill9"))
    return fills


def _cell_axis(scenario: Scenario, vary: ParameterRange) -> Axis:
    half = (vary.high - vary.low) / (vary.count - 1) / 2
    return Axis(vary_title(scenario, vary.name), vary.low - half, vary.high + half)


def map_chart(result: OutcomeMap) -> Chart:
    """A cell for each pair of values, coloured by the attractor that its run reaches."""
    scenario, fills = result.scenario, _fills(result.fates)
    marks: list[Mark] = [Cells(result.codes, result.across.count, fills)]
    for code in sorted(set(result.codes)):
        label = attractor_label(scenario, result.fates[code])
        marks.append(Dots([], fills[code], "block", label=label))
    return Chart((_cell_axis(scenario, result.across), _cell_axis(scenario, result.up)), marks)


def map_lines(result: OutcomeMap) -> Iterator[str]:
    """A line for each attractor, with the percentage of the map that reaches it."""
    for code in sorted(set(result.codes)):
        share = 100 * result.codes.count(code) / len(result.codes)
        label = attractor_label(result.scenario, result.fates[code])
        yield f"{label}: {short(share, 2 if share < 99 else 4)}%"
