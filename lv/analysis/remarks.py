"""Sentences about what happened to a run."""

from lv.engine.events import Events
from lv.engine.numbers import short
from lv.i18n import _
from lv.state.scenario import Scenario


def run_remarks(scenario: Scenario, events: Events) -> list[str]:
    """Why it stopped, and where the clamp or the extinction threshold acted."""
    remarks = [events.stop.sentence()] if events.stop else []
    for i, time in events.clamped.items():
        if scenario.system.per_capita[i] is None:
            text = _(
                "{species}: held at zero from t = {t}, where the run would have gone negative."
            )
        else:
            text = _(
                "{species}: a step overshot below zero at t = {t} and was clamped to zero. "
                "This extinction is the method's error; use a smaller step."
            )
        remarks.append(text.format(species=scenario.model.species[i].title, t=short(time)))
    for i, time in events.extinct.items():
        text = _("{species}: below the extinction threshold at t = {t}, and set to zero.")
        remarks.append(text.format(species=scenario.model.species[i].title, t=short(time)))
    return remarks
