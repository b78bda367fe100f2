"""Files dropped anywhere on the page."""

from typing import Any

from js import document

from lv.web.app import App
from lv.web.parts.toolbox import Toolbox


class Dropping:
    """Opens them, where the browser would leave the page to show them."""

    def __init__(self, app: App, toolbox: Toolbox) -> None:
        self._app, self._toolbox = app, toolbox
        app.listeners.on(document, "dragover", self._over)
        app.listeners.on(document, "drop", self._drop)

    def _over(self, event: Any) -> None:
        if event.dataTransfer.types.includes("Files"):
            event.preventDefault()

    def _drop(self, event: Any) -> None:
        if event.dataTransfer.files.length:
            event.preventDefault()
            with self._app.reporting():
                self._toolbox.open("data").open_file(event.dataTransfer.files.item(0))
