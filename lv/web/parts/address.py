"""Keeps the scenario in the page's address."""

from typing import Any

from js import history, location, window
from pyodide.ffi import JsException

from lv.i18n import _
from lv.state.links import from_link, to_link
from lv.web.app import App, Part


class Address(Part):
    """Writes the address after each change, and loads one that is pasted in."""

    def __init__(self, app: App, problems: list[str]) -> None:
        self._app = app
        # The address stays as it came until something changes, so a damaged one can be mended.
        self._written = app.session.scenario
        self._report(problems)
        app.listeners.on(window, "hashchange", self._load)

    def _report(self, problems: list[str]) -> None:
        if problems:
            self._app.say(
                _("Part of this link could not be read. The rest is shown."), *problems[:6]
            )

    def _load(self, _event: Any) -> None:
        with self._app.reporting():
            self._written, problems = from_link(location.hash)
            self._app.session.load(self._written)
            self._report(problems)

    def render(self) -> None:
        scenario = self._app.session.scenario
        if scenario is not self._written:
            try:
                history.replaceState(None, "", "#" + to_link(scenario))
            except JsException:
                return  # Safari limits how often this may be done; the next change tries again.
            self._written = scenario
