"""Progress bars for the worker's jobs, in view whichever panel is open."""

from lv.i18n import _
from lv.web.app import App, Component
from lv.web.dom import by_id
from lv.web.templates.markup import Html, h, join
from lv.web.templates.widgets import button


class ProgressBars(Component):
    """Shows a bar and a Cancel button for each of the worker's jobs."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        app.actions["cancel"] = lambda button: app.worker.cancel(button.value)

    def _bars(self) -> Html:
        return join(
            h(
                "div.task",
                h("span", running.label, h("small", id=f"task-state-{name}")),
                h("progress", id=f"task-{name}", aria_label=running.label),
                button(_("Cancel"), "cancel", name, "small"),
            )
            for name, running in self.app.worker.jobs.items()
        )

    def render(self) -> None:
        self.region("tasks").show(
            [running.id for running in self.app.worker.jobs.values()], self._bars
        )
        for name, running in self.app.worker.jobs.items():
            state = _("Loading libraries…") if running.share is None else ""
            by_id(f"task-state-{name}").textContent = state
            if running.share is not None:
                by_id(f"task-{name}").value = running.share
