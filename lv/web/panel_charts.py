"""Charts on canvases that come and go with a panel's content."""

from collections.abc import Callable

from lv.charts.scene import Chart
from lv.web.canvas import Canvas
from lv.web.dom import by_id


class PanelCharts:
    """A panel's charts, by the id of their canvas."""

    def __init__(self, request_frame: Callable[[], None]) -> None:
        self._request_frame = request_frame
        self._shown: dict[str, tuple[Canvas, Chart]] = {}

    def show(self, canvas_id: str, chart: Chart | None) -> None:
        """Put a chart on a canvas, if both exist."""
        self._forget_removed()
        if chart and by_id(canvas_id):
            canvas = self.canvas(canvas_id) or Canvas(canvas_id, self._request_frame)
            canvas.stale = True
            self._shown[canvas_id] = canvas, chart

    def canvas(self, canvas_id: str) -> Canvas | None:
        """A canvas that is showing a chart."""
        return self._shown[canvas_id][0] if canvas_id in self._shown else None

    def _forget_removed(self) -> None:
        for name, (canvas, _chart) in list(self._shown.items()):
            if not canvas.element.isConnected:
                self._shown.pop(name)[0].release()

    def draw(self) -> None:
        """Draw the charts that are new, or whose canvas has changed size or theme."""
        for canvas, chart in self._shown.values():
            if canvas.stale:
                canvas.show(chart)

    def release(self) -> None:
        """Let go of every canvas."""
        while self._shown:
            self._shown.popitem()[1][0].release()
