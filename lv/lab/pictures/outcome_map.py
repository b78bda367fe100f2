"""An outcome map."""

from collections.abc import Iterator, Sequence

from lv.analysis.verdict import state_text, titles
from lv.charts.scales import Axis
from lv.charts.scene import (
    Cells,
    Chart,
    Dots,
    Mark,
)
from lv.engine.numbers import short
from lv.i18n import _
from lv.lab.pictures.axes import vary_title
from lv.lab.plans import Vary
from lv.lab.results import Fate, OutcomeMap
from lv.state.scenario import Scenario

_FILLS = 10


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
