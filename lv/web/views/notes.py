"""The sentences under the charts."""

from lv.analysis.remarks import (
    Remark,
    accuracy_remarks,
    equilibrium_remarks,
    noise_remarks,
    run_remarks,
)
from lv.engine.events import Events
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


def _remarks(session: Session) -> list[Remark]:
    scenario, playback, ahead = session.shown, session.playback, session.preview.events
    # The preview shows where the clamp and the threshold will act, before the run gets there.
    played = Events() if session.draft else playback.stepper.events
    events = Events(played.stop, ahead.clamped | played.clamped, ahead.extinct | played.extinct)
    remarks = run_remarks(scenario, events)
    if playback.noisy:
        remarks += noise_remarks(session.scenario, playback.noisy.events)
    if session.equilibria and not session.draft:
        remarks += equilibrium_remarks(scenario, session.equilibria)
    if session.check:
        remarks += accuracy_remarks(
            session.check, session.analysis.outcome if session.analysis else None
        )
    if scenario.view.log and not scenario.model.signed and not all(scenario.problem.start):
        remarks.append(
            Remark(_("A population of zero cannot be shown on a log scale."), warning=False)
        )
    offered = [remark.remedy for remark in remarks]
    return [
        r._replace(remedy=None) if r.remedy in offered[:i] else r for i, r in enumerate(remarks)
    ]


def _headline(session: Session, remarks: list[Remark]) -> Html:
    """It is about the equations, and says so where the picture shows something else."""
    if not session.analysis:
        return note(_("Working out what this run will do…"))
    text = session.analysis.sentence
    if any(remark.remedy and remark.remedy[1] == "method" for remark in remarks):
        text = _("Without the method's error: {sentence}", sentence=text)
    elif session.playback.noisy:
        text = _("Without chance: {sentence}", sentence=text)
    return note(text, "verdict")


def notes(session: Session) -> Html:
    """Warnings, then what the run will do, then the rest."""
    if session.concealed:
        return note(_("The preview is hidden until you have made your prediction."))
    remarks, paused = _remarks(session), session.playback.at_checkpoint
    return join(
        (_remark(remark) for remark in remarks if remark.warning),
        _headline(session, remarks),
        note(_("Paused at a checkpoint. Press Resume to go on.")) if paused else None,
        _model_notes(session),
        (_remark(remark) for remark in remarks if not remark.warning),
    )
