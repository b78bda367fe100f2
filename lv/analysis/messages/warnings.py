"""Warnings about a run, and remarks on what is unusual in it."""

import math
from typing import NamedTuple

from lv.analysis.accuracy import AccuracyCheck
from lv.analysis.attractors.outcome import Outcome
from lv.analysis.ecology import doomed
from lv.analysis.equilibria.search import Equilibria
from lv.analysis.messages.outcome import titles
from lv.equations.numbers import short
from lv.i18n import _
from lv.models.model import TYPED_ID
from lv.solvers.events import Events
from lv.solvers.factory import METHODS
from lv.state.scenario import Scenario

_ROUNDING = 0.05


class Message(NamedTuple):
    """A sentence, and the setting that remedies it as (label, key, value)."""

    text: str
    warning: bool = True
    remedy: tuple[str, str, str] | None = None


def equilibrium_messages(scenario: Scenario, found: Equilibria) -> list[Message]:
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
    return [Message(text, warning=False) for text in texts]


def _use_accurate() -> tuple[str, str, str]:
    return _("Use the accurate method"), "method", "accurate"


def run_messages(scenario: Scenario, events: Events) -> list[Message]:
    """Why it stopped, and where the clamp or the extinction threshold acted."""
    messages = [Message(events.stop.sentence())] if events.stop else []
    for i, time in events.clamped.items():
        fields = {"species": titles(scenario, [i]), "t": short(time)}
        if scenario.system.per_capita[i] is None:
            text = _(
                "{species}: clamped to zero from t = {t}, where the run would have gone negative."
            )
            signed = _("Let variables be negative"), "signed", "1"
            messages.append(
                Message(
                    text.format(**fields), remedy=signed if scenario.model.id == TYPED_ID else None
                )
            )
        else:
            text = _(
                "{species}: a step overshot at t = {t} and was clamped to zero. "
                "This extinction is the method's error."
            )
            messages.append(Message(text.format(**fields), remedy=_use_accurate()))
    for i, time in events.extinct.items():
        text = _("{species}: below the extinction threshold at t = {t}, and set to zero.")
        undo = _("Remove the threshold"), "threshold", "0"
        messages.append(
            Message(text.format(species=titles(scenario, [i]), t=short(time)), False, undo)
        )
    return messages


def accuracy_messages(check: AccuracyCheck, outcome: Outcome | None) -> list[Message]:
    """Where the run is not to be trusted. Telling chaos from step error takes the outcome."""
    scenario, messages = check.scenario, []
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
            messages.append(Message(text.format(**fields), warning=False))
        else:
            text = _(
                "From t = {t} this picture shows the method's error, not the model: {method} with "
                "dt = {dt} is too coarse."
            )
            messages.append(Message(text.format(**fields), remedy=_use_accurate()))
    if check.unchecked_from is not None:
        text = _(
            "This run could not be checked past t = {t}, where the accurate method stops. Do not "
            "trust it there."
        )
        messages.append(Message(text.format(t=short(check.unchecked_from, 3))))
    # A dip after the method has gone astray says nothing about the model.
    dips = [item for item in check.dips.items() if item[1].time < (check.parts_at or math.inf)]
    if dips and scenario.threshold < 1:
        i, dip = min(dips, key=lambda item: item[1].time)
        text = _("{species}: if these are counts, less than one individual is left from t = {t}.")
        if dip.recovers:
            text = _(
                "{species}: if these are counts, less than one individual is left at t = {t}. The "
                "equations recover "
                "from {lowest}; a real population may not."
            )
        fields = {
            "species": titles(scenario, [i]),
            "t": short(dip.time, 3),
            "lowest": short(dip.lowest, 3),
        }
        remedy = _("Count that as extinct"), "threshold", "1"
        messages.append(Message(text.format(**fields), False, remedy if dip.recovers else None))
    return messages


def rounding_messages(scenario: Scenario) -> list[str]:
    """A warning if whole individuals cannot make up the start."""
    counts = (x * scenario.chance.size for x in scenario.problem.start)
    if scenario.chance.kind == "births" and any(abs(round(n) - n) > _ROUNDING * n for n in counts):
        return [_("The start was rounded to whole individuals. Raise the individuals per unit.")]
    return []


def noise_messages(scenario: Scenario, events: Events) -> list[Message]:
    """What has happened to the noisy run."""
    text = _("In the noisy run, {species} reached zero at t = {t}.")
    texts = [
        text.format(species=titles(scenario, [i]), t=short(t, 3)) for i, t in events.extinct.items()
    ]
    texts += rounding_messages(scenario)
    if events.stop:
        texts.append(_("The noisy run could not go on past t = {t}.", t=short(events.stop.time, 3)))
    return [Message(text, warning=False) for text in texts]
