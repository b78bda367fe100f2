"""The sentences under the charts."""

from lv.analysis.remarks import (
    Remark,
    accuracy_remarks,
    equilibrium_remarks,
    noise_remarks,
    run_remarks,
)
from lv.i18n import _
from lv.web.session import Session
from lv.web.views.markup import Child, Html, h, join
from lv.web.views.widgets import button


def note(text: str, kind: str = "info", *buttons: Child) -> Html:
    """A sentence with a coloured edge."""
    return h(f"p.note.{kind}", h("span", text), buttons)


def _remark(remark: Remark) -> Html:
    remedy = remark.remedy and button(remark.remedy[0], "remedy", "=".join(remark.remedy[1:]))
    return note(remark.text, "warning" if remark.warning else "info", remedy)


def _model_notes(session: Session) -> list[Html]:
    scenario, notes = session.shown, []
    if scenario.preset.note and not session.draft and scenario.is_preset:
        see = scenario.preset.see
        notes.append(
            note(_(scenario.preset.note), "info", button(_(see.label), "see") if see else None)
        )
    for choice in scenario.model.choices:
        texts = choice.option(scenario.choices[choice.name]).if_zero
        notes += [note(_(text)) for name, text in texts.items() if scenario.values.get(name) == 0]
    return notes


def notes(session: Session) -> Html:
    """Warnings, then what the run will do, then the rest."""
    if session.concealed:
        return note(_("The preview is hidden until you have made your prediction."))
    analysis = session.analysis
    remarks = run_remarks(session.scenario, session.playback.stepper.events)
    if session.playback.noisy:
        remarks += noise_remarks(session.scenario, session.playback.noisy.events)
    if session.equilibria and not session.draft:
        remarks += equilibrium_remarks(session.shown, session.equilibria)
    if session.check:
        remarks += accuracy_remarks(session.check, analysis.outcome if analysis else None)
    return join(
        (_remark(remark) for remark in remarks if remark.warning),
        note(analysis.sentence, "verdict")
        if analysis
        else note(_("Working out what this run will do…")),
        _model_notes(session),
        (_remark(remark) for remark in remarks if not remark.warning),
        note(_("Paused at a checkpoint. Press Resume to go on."))
        if session.playback.at_checkpoint
        else None,
    )
