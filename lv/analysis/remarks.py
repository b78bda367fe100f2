"""The sentences that explain a run, and those that warn about it."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lv.analysis.accuracy import AccuracyCheck
from lv.analysis.ecology import doomed
from lv.analysis.equilibria import Equilibria
from lv.analysis.outcome import Outcome
from lv.engine.events import Events
from lv.engine.methods import METHODS
from lv.engine.names import pretty
from lv.engine.numbers import short
from lv.i18n import _
from lv.state.scenario import Scenario

# A spiral is slow if each swing keeps more than this share of the last.
_SLOW_SPIRAL = 0.4
_ROUNDING = 0.05


class Remark(NamedTuple):
    """A sentence, and the setting that remedies it as (label, key, value)."""

    text: str
    warning: bool = True
    remedy: tuple[str, str, str] | None = None


def state_text(scenario: Scenario, state: Sequence[float], mark: str = "") -> str:
    """Such as "N = 35, P = 6.667"."""
    pairs = zip(scenario.system.species, state, strict=True)
    return ", ".join(f"{pretty(name)}{mark} = {short(x)}" for name, x in pairs)


def titles(scenario: Scenario, indices: Iterable[int]) -> str:
    """Such as "Prey and Predators"."""
    *others, last = (scenario.model.species[i].title for i in indices)
    return _("{others} and {last}", others=", ".join(others), last=last) if others else last


def _settling(scenario: Scenario, outcome: Outcome) -> str:
    rest, near, start = outcome.rest or (), outcome.near, scenario.problem.start
    place = state_text(scenario, rest)
    if all(math.isclose(a, b, rel_tol=1e-9) for a, b in zip(rest, start, strict=True)):
        if near and near.eigenvalues and near.eigenvalues[0].real > 0:
            return _(
                "The run starts at an equilibrium and stays there, but a nudge can send it away."
            )
        return _("The run starts at an equilibrium and stays there.")
    lost = [i for i, x in enumerate(rest) if start[i] and not x]
    if lost and not scenario.model.signed:
        text = _("The run settles at {place}, with {species} falling to zero.")
        return text.format(place=place, species=titles(scenario, lost))
    slowest = near.eigenvalues[0] if near and near.eigenvalues else 0j
    if slowest.real > 0 and all(start):
        return _(
            "The run lies on a knife edge: it heads for {place}, which is unstable.", place=place
        )
    if slowest.imag and slowest.real <= 0:
        if slowest.real * math.tau / abs(slowest.imag) > math.log(_SLOW_SPIRAL):
            return _(
                "The swings fade slowly: this is a spiral in to {place}, not a cycle.", place=place
            )
        return _("The swings fade, and the run settles at {place}.", place=place)
    return _("The run settles at {place}.", place=place)


def verdict(scenario: Scenario, outcome: Outcome) -> str:
    """One sentence on what the equations do from this start."""
    if outcome.kind == "equilibrium":
        return _settling(scenario, outcome)
    if outcome.cycle:
        if outcome.kind == "neutral cycle":
            text = _(
                "The run settles into a neutral cycle of period {period}; the start sets its size."
            )
            if scenario.system.size == 2:
                text = _(
                    "The run repeats every {period} time units: a neutral cycle, whose size the "
                    "start sets."
                )
        else:
            text = _(
                "The run approaches a limit cycle of period {period}, and returns to it after a "
                "nudge."
            )
        highs = zip(outcome.cycle.highs, scenario.problem.start, strict=True)
        if lost := [i for i, (high, start) in enumerate(highs) if 0 <= high < 1e-4 * start]:
            text = _("The run ends in a cycle of period {period}, with {species} falling to zero.")
            return text.format(period=short(outcome.cycle.period), species=titles(scenario, lost))
        return text.format(period=short(outcome.cycle.period))
    if outcome.kind == "chaos" and outcome.exponent:
        text = _(
            "The run is chaotic: it never repeats, and a small difference doubles about every "
            "{time} time units."
        )
        return text.format(time=short(math.log(2) / outcome.exponent.value, 2))
    if outcome.stop:
        if outcome.kind == "unbounded":
            text = _("The run grows without bound, and passes 1e100 at about t = {t}.")
        else:
            text = _("The outcome is undecided: the equations cannot be followed past t = {t}.")
        return text.format(t=short(outcome.stop.time, 3))
    if outcome.slowing:
        return _(
            "The species take ever longer turns, each falling closer to zero; the end is undecided."
        )
    if not scenario.system.autonomous:
        return _("The equations depend on time, so the long-run outcome is undecided.")
    return _("The outcome is undecided: the run neither settled nor repeated in the time examined.")


def equilibrium_remarks(scenario: Scenario, found: Equilibria) -> list[Remark]:
    """What is unusual about the equilibria."""
    system = scenario.system
    texts = []
    if hopeless := doomed(scenario.problem):
        text = _("{species} cannot persist: deaths outrun births at any numbers.")
        texts.append(text.format(species=titles(scenario, hopeless)))
    if found.continuum:
        texts.append(_("There is a whole line of equilibria, or a wider set of them."))
    elif (
        system.autonomous
        and system.size > 1
        and not system.signed
        and not any(all(e.state) for e in found.points)
    ):
        sure = _("There is no equilibrium with every species present.")
        texts.append(
            sure if found.exhaustive else _("No equilibrium with every species present was found.")
        )
    return [Remark(text, warning=False) for text in texts]


def _use_accurate() -> tuple[str, str, str]:
    return _("Use the accurate method"), "method", "accurate"


def run_remarks(scenario: Scenario, events: Events) -> list[Remark]:
    """Why it stopped, and where the clamp or the extinction threshold acted."""
    remarks = [Remark(events.stop.sentence())] if events.stop else []
    for i, time in events.clamped.items():
        fields = {"species": titles(scenario, [i]), "t": short(time)}
        if scenario.system.per_capita[i] is None:
            text = _(
                "{species}: clamped to zero from t = {t}, where the run would have gone negative."
            )
            remarks.append(Remark(text.format(**fields)))
        else:
            text = _(
                "{species}: a step overshot at t = {t} and was clamped to zero. "
                "This extinction is the method's error."
            )
            remarks.append(Remark(text.format(**fields), remedy=_use_accurate()))
    for i, time in events.extinct.items():
        text = _("{species}: below the extinction threshold at t = {t}, and set to zero.")
        undo = _("Remove the threshold"), "threshold", "0"
        remarks.append(
            Remark(text.format(species=titles(scenario, [i]), t=short(time)), False, undo)
        )
    return remarks


def accuracy_remarks(check: AccuracyCheck, outcome: Outcome | None) -> list[Remark]:
    """Where the run is not to be trusted. Telling chaos from step error takes the outcome."""
    scenario, remarks = check.scenario, []
    if check.parts_at is not None and (outcome or not check.sensitive):
        fields = {
            "t": short(check.parts_at, 3),
            "method": _(METHODS[scenario.method]),
            "dt": short(scenario.dt),
        }
        if check.sensitive and outcome and outcome.kind == "chaos":
            text = _(
                "From t = {t}, chaos has magnified tiny errors: trust the pattern, not the exact "
                "values. A smaller step only delays this."
            )
            remarks.append(Remark(text.format(**fields), warning=False))
        else:
            text = _(
                "From t = {t} this picture shows the method's error, not the model: {method} with "
                "dt = {dt} is too coarse."
            )
            remarks.append(Remark(text.format(**fields), remedy=_use_accurate()))
    if check.unchecked_from is not None:
        text = _(
            "This run could not be checked past t = {t}, where the accurate method stops. Do not "
            "trust it there."
        )
        remarks.append(Remark(text.format(t=short(check.unchecked_from, 3))))
    if check.dips and scenario.threshold < 1:
        i, dip = min(check.dips.items(), key=lambda item: item[1].time)
        text = _("{species}: less than one individual is left from t = {t}.")
        if dip.recovers:
            text = _(
                "{species}: less than one individual is left at t = {t}. The equations recover "
                "from {lowest}; a real population may not."
            )
        fields = {
            "species": titles(scenario, [i]),
            "t": short(dip.time, 3),
            "lowest": short(dip.lowest, 3),
        }
        remedy = _("Count that as extinct"), "threshold", "1"
        remarks.append(Remark(text.format(**fields), False, remedy if dip.recovers else None))
    return remarks


def rounding_remarks(scenario: Scenario) -> list[str]:
    """A warning if whole individuals cannot make up the start."""
    counts = (x * scenario.chance.size for x in scenario.problem.start)
    if scenario.chance.kind == "births" and any(abs(round(n) - n) > _ROUNDING * n for n in counts):
        return [_("The start was rounded to whole individuals. Raise the individuals per unit.")]
    return []


def noise_remarks(scenario: Scenario, events: Events) -> list[Remark]:
    """What has happened to the noisy run."""
    text = _("In the noisy run, {species} reached zero at t = {t}.")
    texts = [
        text.format(species=titles(scenario, [i]), t=short(t, 3)) for i, t in events.extinct.items()
    ]
    texts += rounding_remarks(scenario)
    if events.stop:
        texts.append(_("The noisy run could not go on past t = {t}.", t=short(events.stop.time, 3)))
    return [Remark(text, warning=False) for text in texts]
