"""The sentences under the charts."""

from lv.analysis.remarks import run_remarks
from lv.i18n import _
from lv.web.session import Session
from lv.web.views.markup import Child, Html, h, join
from lv.web.views.widgets import button


def _note(kind: str, text: str, *buttons: Child) -> Html:
    return h(f"p.note.{kind}", h("span", text), buttons)


def notes(session: Session) -> Html:
    """Warnings first, then what the model has to say."""
    scenario, playback = session.shown, session.playback
    items = [
        _note("warning", text) for text in run_remarks(session.scenario, playback.stepper.events)
    ]
    if playback.at_checkpoint:
        items.append(_note("info", _("Paused at a checkpoint. Press Resume to go on.")))
    if scenario.preset.note and scenario.is_preset:
        see = scenario.preset.see
        items.append(
            _note("info", _(scenario.preset.note), button(_(see.label), "see") if see else None)
        )
    for choice in scenario.model.choices:
        remarks = choice.option(scenario.choices[choice.name]).if_zero
        items += [
            _note("info", _(text))
            for name, text in remarks.items()
            if scenario.values.get(name) == 0
        ]
    return join(items)
