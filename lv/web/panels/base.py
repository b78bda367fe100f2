"""What every panel has in common."""

from lv.page.state import State
from lv.web.app import App, Component
from lv.web.dom import Listeners, Region
from lv.web.exhibit import Exhibit
from lv.web.panel_charts import PanelCharts
from lv.web.templates.markup import Html


class BasePanel(Component):
    """A panel beside the simulator. It shows the state, and applies updates to it."""

    def __init__(self, app: App) -> None:
        self.app = app
        self.session = app.session
        self.figures = PanelCharts(app.request_frame)
        self.listeners = Listeners()
        self.exhibit: Exhibit | None = None  # what its last `render` made for the stage
        self._regions: dict[str, Region] = {}

    @property
    def state(self) -> State:
        """The page's state as it is now."""
        return self.session.state

    def skeleton(self) -> Html:
        """The panel's fixed content, with empty places for its regions."""
        raise NotImplementedError

    def opened(self) -> None:
        """Called once the skeleton is in the document."""

    def region(self, element_id: str) -> Region:
        """The region for one of the skeleton's empty places."""
        if element_id not in self._regions:
            self._regions[element_id] = self.app.region(element_id)
        return self._regions[element_id]

    def animate(self) -> None:
        self.figures.draw()

    def close(self) -> None:
        """Release the panel's canvases and listeners, before its content is removed."""
        self.exhibit = None
        self.figures.release()
        self.listeners.release()
        while self._regions:
            self._regions.popitem()[1].listeners.release()
