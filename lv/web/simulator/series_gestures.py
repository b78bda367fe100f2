"""Mouse, touch and keyboard on the time series."""

import math
from typing import Any

from lv.charts.builders.interventions import FLAG_HEIGHT
from lv.page.simulator import hold, load
from lv.page.state import Cue
from lv.state.interventions import movable, moved
from lv.web.app import App, Component
from lv.web.canvas import grip
from lv.web.dom import listen
from lv.web.simulator.charts import Charts

_KEY_SHARES = {"ArrowLeft": -0.01, "ArrowRight": 0.01}  # of the time axis, for each press


class SeriesGestures(Component):
    """Moves the cursor, and drags events in time by their flags."""

    def __init__(self, app: App, charts: Charts) -> None:
        super().__init__(app)
        self._charts = charts
        self._held: int | None = None  # the event that is being dragged
        handlers = {
            "pointerdown": self._press,
            "pointermove": self._move,
            "pointerup pointercancel": self._lift,
            "touchstart": self._claim_touch,
            "keydown": self._key,
        }
        listen(charts.series.element, handlers)

    def _flag_at(self, event: Any) -> int | None:
        canvas, times = self._charts.series, movable(self.state.scenario)
        if not (times and canvas.frame):
            return None
        frame, pixel = canvas.frame, canvas.pixel_of(event)
        top = frame.axes[1].at(FLAG_HEIGHT)
        gap, nearest = min((math.dist(frame.pixel((t, top)), pixel), k) for k, t in times.items())
        return nearest if gap < grip(event) else None

    def _press(self, event: Any) -> None:
        self._held = None if event.button else self._flag_at(event)
        if self._held is None:
            self._move(event)
        else:
            event.target.setPointerCapture(event.pointerId)

    def _claim_touch(self, event: Any) -> None:
        if self._held is not None:
            event.preventDefault()

    def _move(self, event: Any) -> None:
        frame, pixel = self._charts.series.frame, self._charts.series.pixel_of(event)
        if not frame:
            return
        if self._held is None:
            on_flag = self._flag_at(event) is not None
            event.target.style.cursor = "ew-resize" if on_flag else ""
            inside = frame.holds(*pixel) and not on_flag
            self._charts.point_at(frame.point(*pixel)[0] if inside else None)
        elif self._held in movable(self.state.scenario):
            time = frame.axes[0].picked(frame.shares(*pixel)[0])
            with self.app.reporting():
                self.app.do(hold, moved(self.state.scenario, self._held, time))

    def _lift(self, _event: Any) -> None:
        held, self._held = self._held, None
        if held is not None and self.state.held:
            with self.app.reporting():
                self.app.do(load, self.state.held, Cue("resume"))

    def _key(self, event: Any) -> None:
        frame, cursor = self._charts.series.frame, self._charts.cursor
        if event.key == "Escape":
            self._charts.point_at(None)
        elif frame and event.key in _KEY_SHARES:
            event.preventDefault()
            axis = frame.axes[0]
            share = 0.0 if cursor is None else axis.share(cursor) + _KEY_SHARES[event.key]
            self._charts.point_at(axis.at(min(max(share, 0), 1)))
