"""The Python tab. Its code runs only when the student presses Run, and is never in a link."""

import base64
from collections.abc import Sequence
from typing import Any

from lv.i18n import _
from lv.web import storage
from lv.web.app import App
from lv.web.dom import Element, by_id
from lv.web.files import download
from lv.web.panels.base import BasePanel
from lv.web.panels.python_script import notebook, script_text
from lv.web.templates.markup import Html, h, join
from lv.web.templates.notes import note
from lv.web.templates.widgets import button, code_box
from lv.web.worker import MATPLOTLIB, Worker


class Panel(BasePanel):
    """Edits and runs a script, which follows the scenario until the student changes it."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        # Its own worker, so that Stop ends no experiment and a script can spoil none.
        self._worker = Worker(app.invalidate, app.say, watched=False)
        self._worker.on_output = self._print
        stored = storage.load("script", tab=True)
        self._edited = stored if isinstance(stored, str) else None
        self._shown = ""
        self._output: list[str] = []
        self._figures: Sequence[bytes] = ()
        self._error = ""
        app.actions |= {
            "script-run": lambda _button: self._run(),
            "script-stop": self._stop,
            "script-reset": lambda _button: self._edit(None),
            "script-save": self._save,
        }

    def skeleton(self) -> Html:
        return join(
            h(
                "div.row",
                button(_("Run"), "script-run", kind="primary"),
                button(_("Stop"), "script-stop", id="script-stop"),
                button(".py", "script-save", "py", aria_label=_("Download as .py")),
                button(".ipynb", "script-save", "ipynb", aria_label=_("Download as .ipynb")),
                button(_("Discard my edits"), "script-reset", id="script-reset"),
            ),
            h("div.stack", id="script-state", role="status"),
            code_box("script", 20, wrap="off", aria_label=_("Python script")),
            h("div.stack", id="script-output"),
        )

    def opened(self) -> None:
        self._shown = ""
        self.listeners.on(by_id("script"), "input", self._typed)

    def _typed(self, event: Any) -> None:
        self._shown = event.target.value
        self._edit(self._shown)
        self.app.invalidate()

    def _edit(self, text: str | None) -> None:
        self._edited = text
        storage.save("script", text, tab=True)

    def _source(self) -> str:
        return script_text(self.session.scenario) if self._edited is None else self._edited

    def _run(self) -> None:
        if self._worker.jobs:
            self._worker.stop()
        self._output, self._figures, self._error = [], (), ""
        job = "lv.web.panels.python_console.run_script", MATPLOTLIB
        self._worker.start("script", "", job, [self._source()], self._finished)

    def _finished(self, result: tuple[list[bytes], str]) -> None:
        self._figures, self._error = result

    def _print(self, text: str) -> None:
        self._output.append(text)
        self.app.invalidate()

    def _stop(self, _button: Element) -> None:
        self._worker.stop()
        self._error = _("Stopped.")

    def _save(self, button: Element) -> None:
        content = self._source() if button.value == "py" else notebook(self._source())
        download(self.app, f"{self.session.scenario.model.id}.{button.value}", content)

    def _results(self) -> Html:
        images = (base64.b64encode(figure).decode() for figure in self._figures)
        return join(
            h("pre.code.output", "".join(self._output), tabindex=0) if self._output else None,
            h("pre.code.output.error", self._error, tabindex=0) if self._error else None,
            (
                h("img", src=f"data:image/png;base64,{data}", alt=_("Figure {n}", n=i))
                for i, data in enumerate(images, 1)
            ),
        )

    def render(self) -> None:
        if (source := self._source()) != self._shown:
            self._shown = by_id("script").value = source
        running = self._worker.jobs.get("script")
        by_id("script-stop").disabled = not running
        by_id("script-reset").hidden = self._edited is None
        state = Html()
        if running:
            label = _("Loading libraries…") if running.share is None else _("Running…")
            state = h("div.row", label, h("progress", aria_label=label))
        elif self.session.scenario.chance.kind != "off" and self._edited is None:
            state = note(_("The script is the run without chance."))
        self.region("script-state").fill(state)
        output = self.region("script-output")
        rebuilt = output.show((len(self._output), self._figures, self._error), self._results)
        if rebuilt and not running and (self._figures or self._error):
            output.element.scrollIntoView(block="nearest")
