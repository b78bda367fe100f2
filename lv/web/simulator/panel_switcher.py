"""Opens and closes the panels."""

import importlib
from typing import Any

from lv.i18n import _
from lv.state.links import LESSON_KEYS
from lv.web.app import App, Component
from lv.web.dom import Element, by_id, find_all, set_mode
from lv.web.panels import FOR_TEACHERS, SAFE_DURING_A_PREDICTION, TAB_OF, TABS, wanted_panel
from lv.web.panels.base import BasePanel
from lv.web.templates.markup import Html, h, join
from lv.web.templates.widgets import button


class PanelSwitcher(Component):
    """Shows the panel that the page's `tool` setting names."""

    follows_drags = True

    def __init__(self, app: App) -> None:
        self._app = app
        self._body = app.region("tool-body")
        self._panels: dict[str, BasePanel] = {}
        self._name = ""
        self._held = False  # whether the panel would give a prediction's answer away
        self._shown: BasePanel | None = None
        self._take_focus = False
        app.open_panel = self.open
        app.actions |= {"tool": self._toggle, "open": self._open}

    def _toggle(self, button: Element) -> None:
        if self._name and TAB_OF[button.value or self._name] == TAB_OF[self._name]:
            for key in ("tool", *LESSON_KEYS):
                self._app.page.pop(key, None)
            by_id("tabs").querySelector("[aria-expanded=true]").focus()
        else:
            self._open(button)

    def _open(self, button: Element) -> None:
        self._app.page["tool"], self._take_focus = button.value, True

    def open(self, name: str) -> Any:
        """Open a panel by name, and return it."""
        self._app.page["tool"] = name
        self._take_focus = True
        return self.panel(name)

    def panel(self, name: str) -> Any:
        """A panel by name, whether or not it is open."""
        if name not in self._panels:
            self._panels[name] = importlib.import_module(f"lv.web.panels.{name}").Panel(self._app)
        return self._panels[name]

    def render(self) -> None:
        wanted = wanted_panel(self._app.page)
        if wanted and wanted not in TAB_OF:
            problem = _("{name} must be one of: {choices}.")
            self._app.say(problem.format(name="tool", choices=", ".join(TAB_OF)))
            del self._app.page["tool"]
            wanted = ""
        for key in LESSON_KEYS if wanted in FOR_TEACHERS else ():
            self._app.page.pop(key, None)
        try:
            self.panel(wanted) if wanted else None
        except ImportError:
            self._app.say(_("This panel could not be fetched. Check the connection, and reload."))
            for key in ("tool", *LESSON_KEYS):
                self._app.page.pop(key, None)
            wanted = ""
        if (
            wanted == "lessons"
            or "lessons" in self._panels
            or self._app.page.keys() & set(LESSON_KEYS)
        ):
            self.panel("lessons").follow()  # a lesson goes on while another panel is in front
        held = self._app.session.concealed and wanted not in SAFE_DURING_A_PREDICTION
        if (wanted, held) != (self._name, self._held):
            self._switch(wanted, held=held)
        if panel := self._shown:
            panel.render()
        if self._name and self._take_focus:
            by_id("tool-title").focus()
        self._take_focus = False

    def _content(self) -> Html:
        if not self._name:
            return Html()
        panels = TABS[TAB_OF[self._name]]
        links = (
            button(_(label), "open", name, aria_current=name == self._name and "true")
            for name, label in panels.items()
        )
        subtabs = h("div.subtabs", links) if len(panels) > 1 else None
        if self._shown:
            return join(subtabs, self._shown.skeleton())
        back = button(_("Back to the lesson"), "open", "lessons")
        return join(
            subtabs,
            h("p", _("This is hidden until you have made your prediction.")),
            h("div.row", back),
        )

    def _switch(self, name: str, *, held: bool) -> None:
        if self._shown:
            self._shown.close()
        self._name, self._held = name, held
        self._shown = self.panel(name) if name and not held else None
        by_id("tool").hidden = not name
        set_mode("panel", on=bool(name))
        for tab in find_all(by_id("tabs"), "button"):
            tab.ariaExpanded = str(TAB_OF[tab.value] == TAB_OF.get(name)).lower()
        self._body.show((name, held), self._content)
        if name:
            by_id("tool-title").textContent = _(TAB_OF[name])
            self._body.element.scrollTop = 0
        if self._shown:
            self._shown.opened()

    def animate(self) -> None:
        if self._shown:
            self._shown.animate()
