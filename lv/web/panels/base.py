"""What every panel has in common."""

from lv.web.app import Component
from lv.web.exhibit import Exhibit
from lv.web.templates.markup import Html


class BasePanel(Component):
    """A panel beside the simulator. It shows the state, and applies updates to it."""

    exhibit: Exhibit | None = None  # what its last `render` made for the stage

    def skeleton(self) -> Html:
        """The panel's fixed content, with empty places for its regions."""
        raise NotImplementedError

    def close(self) -> None:
        """Let go of what is held only while the panel is open, before its content is removed."""
        self.exhibit = None
