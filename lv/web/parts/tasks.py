"""Progress bars for the worker's jobs, in view whichever panel is open."""

from lv.i18n import _
from lv.web.app import App, Part
from lv.web.dom import by_id
from lv.web.views.markup import Html, h, join
from lv.web.views.widgets import button


class Tasks(Part):
    """A bar and a Cancel button for each."""

    def __init__(self, app: App) -> None:
        self._lab = app.lab
        self._region = app.region("tasks")
        app.actions["cancel"] = lambda button: app.lab.cancel(button.value)

    def _bars(self) -> Html:
        return join(
            h(
                "div.task",
                h("span", task.label, h("small", id=f"task-state-{name}")),
                h("progress", id=f"task-{name}", aria_label=task.label),
                button(_("Cancel"), "cancel", name, "small"),
            )
            for name, task in self._lab.tasks.items()
        )

    def render(self) -> None:
        self._region.show([task.id for task in self._lab.tasks.values()], self._bars)
        for name, task in self._lab.tasks.items():
            by_id(f"task-state-{name}").textContent = (
                _("Loading libraries…") if task.share is None else ""
            )
            if task.share is not None:
                by_id(f"task-{name}").value = task.share
