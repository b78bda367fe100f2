"""Keeps the scenario in the page's address."""

from typing import Any

from js import history, performance, window
from pyodide.ffi import create_once_callable

from lv.analysis.opening import open_link
from lv.i18n import _
from lv.state.links import page_settings, to_link
from lv.web.app import App, Component

# Browsers refuse to rewrite the address much more often than this.
_INTERVAL_MS = 350


class Address(Component):
    """Writes the address after each change, and loads one that is pasted in."""

    def __init__(self, app: App, problems: list[str]) -> None:
        self._app = app
        # The address stays as it came until something changes, so a damaged one can be mended.
        self._written = app.session.scenario, dict(app.page)
        self._written_at = -float(_INTERVAL_MS)
        self._waiting = False
        self._report(problems)
        app.listeners.on(window, "hashchange", self._load)

    def _report(self, problems: list[str]) -> None:
        if problems:
            text = _("Part of this link could not be read. The rest is shown.")
            self._app.say(text, *problems[:6])

    def _load(self, event: Any) -> None:
        app, link = self._app, "#" + event.newURL.partition("#")[2]
        with app.reporting():
            scenario, problems = open_link(link)
            app.session.load(scenario)
            app.page = page_settings(link)
            self._written = scenario, dict(app.page)
            self._report(problems)

    def _after_waiting(self) -> None:
        self._waiting = False
        self.render()

    def render(self) -> None:
        state = self._app.session.scenario, dict(self._app.page)
        if self._waiting or (state[0] is self._written[0] and state[1] == self._written[1]):
            return
        wait = self._written_at + _INTERVAL_MS - performance.now()
        if wait > 0:
            self._waiting = True
            window.setTimeout(create_once_callable(self._after_waiting), wait)
        else:
            self._written, self._written_at = state, performance.now()
            history.replaceState(None, "", "#" + to_link(*state))
