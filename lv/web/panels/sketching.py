"""Drawing a prediction on the time series."""

from typing import Any

from lv.lessons.sketches import SKETCH_POINTS
from lv.page import lessons
from lv.web.app import App
from lv.web.canvas import Canvas
from lv.web.dom import Listeners


class Sketchpad:
    """Turns the pointer's path into points of the sketch, while a step asks for one."""

    def __init__(self, app: App) -> None:
        self._app = app
        self._last: int | None = None

    def listen(self, listeners: Listeners) -> None:
        """Take the time series' pointer events."""
        for event in ("pointerdown", "pointermove"):
            listeners.on(Canvas.live["series"].element, event, self._draw)

    def _draw(self, event: Any) -> None:
        canvas, state = Canvas.live["series"], self._app.state
        if not (
            state.step and state.step.sketch and state.concealed and event.buttons and canvas.frame
        ):
            return
        if event.type == "pointerdown":
            self._last = None
            event.target.setPointerCapture(event.pointerId)
        across, up = canvas.frame.shares(*canvas.pixel_of(event))
        times, values = canvas.frame.axes
        last = SKETCH_POINTS - 1
        index = min(max(round(times.at(across) / state.step.scenario.view.horizon * last), 0), last)
        # What a quick stroke jumped over is cleared, and so becomes a straight line.
        low, high = sorted((index, index if self._last is None else self._last))
        points: dict[int, float | None] = dict.fromkeys(range(low + 1, high))
        points[index], self._last = values.rounded(values.at(min(max(up, 0), 1))), index
        with self._app.reporting():
            self._app.do(lessons.draw, points)
