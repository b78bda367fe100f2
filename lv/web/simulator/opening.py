"""Files that are picked in the Share menu, or dropped anywhere on the page."""

from typing import Any

from js import document, lvBridge

from lv.models.tables import MAX_FILE_BYTES, file_text
from lv.models.typed import EQUATION_FILES
from lv.page import files
from lv.web.app import App, Component
from lv.web.dom import listen
from lv.web.files import on_pick, read_file
from lv.web.simulator.panel_switcher import PanelSwitcher


class Opening(Component):
    """Opens scenarios, models, lessons, equations and sheets by their names, or else a table."""

    def __init__(self, app: App, switcher: PanelSwitcher) -> None:
        super().__init__(app)
        self._switcher = switcher
        listen(document, {"dragover": self._over, "drop": self._drop})
        app.actions["open-file"] = on_pick(self._open)

    def _over(self, event: Any) -> None:
        if event.dataTransfer.types.includes("Files"):
            event.preventDefault()

    def _drop(self, event: Any) -> None:
        if event.dataTransfer.files.length:
            event.preventDefault()
            with self.app.reporting():
                if lvBridge.dropped.holdsSheets(event.dataTransfer):
                    self._switcher.open("collect").read(event.dataTransfer)
                else:
                    self._open(event.dataTransfer.files.item(0))

    def _open(self, file: Any) -> None:
        app, suffix = self.app, file.name.lower().rpartition(".")[2]
        if suffix in {"json", "toml"}:
            update = files.open_scenario if suffix == "json" else files.open_own
            read_file(
                app, file, MAX_FILE_BYTES, lambda n, data: app.do(update, file_text(data, n), n)
            )
        elif file.name.lower().endswith(EQUATION_FILES):
            read_file(app, file, MAX_FILE_BYTES, self._equations)
        else:
            self._switcher.open("data").open_file(file)

    def _equations(self, name: str, data: bytes) -> None:
        from lv.page import editor  # loaded on first use

        self.app.do(editor.open_file, file_text(data, name))
