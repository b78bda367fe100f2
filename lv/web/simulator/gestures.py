"""Mouse, touch and keyboard on the two charts."""

import math
from typing import Any

from lv.charts.builders.overlays import time_near
from lv.charts.builders.phase import plane_for
from lv.charts.frame import Frame
from lv.equations.numbers import MAX_MAGNITUDE
from lv.equations.printing import exact
from lv.state.scenario import Scenario
from lv.web.app import App
from lv.web.simulator.charts import Charts
from lv.web.simulator.display import prefers_stillness

Pixel = tuple[float, float]
_GRIP = {"touch": 24.0}
_MOUSE_GRIP = 12.0
_CLICK_SLOP = 5.0
_ZOOM_STEP = 1.4
_WHEEL_RATE = 0.0015
_DEGREES_PER_PIXEL = 0.5
_KEY_PIXELS = 24.0
_CURSOR_KEY_SHARE = 0.01
_ARROWS = {"ArrowLeft": (-1, 0), "ArrowRight": (1, 0), "ArrowUp": (0, -1), "ArrowDown": (0, 1)}


class Gestures:
    """Starts orbits, drags the start, zooms, pans, turns, and moves the cursor."""

    def __init__(self, app: App, charts: Charts) -> None:
        self._app, self._session, self._charts = app, app.session, charts
        self._pointers: dict[int, Pixel] = {}
        self._pressed: Pixel = 0, 0
        self._mode = ""  # "click", "start" or "move"
        phase, series = charts.phase.element, charts.series.element
        for element, event, handler in (
            (phase, "pointerdown", self._press),
            (phase, "pointermove", self._move),
            (phase, "pointerup", self._lift),
            (phase, "pointercancel", self._lift),
            (phase, "touchstart", self._claim_touch),
            (phase, "wheel", self._wheel),
            (phase, "keydown", self._phase_key),
            (series, "pointermove", self._point_at_time),
            (series, "pointerdown", self._point_at_time),
            (series, "keydown", self._series_key),
            *((c, e, self._drop_cursor) for c in (phase, series) for e in ("mouseleave", "blur")),
        ):
            app.listeners.on(element, event, handler)
        app.actions |= {
            "zoom": lambda button: self._zoom(_ZOOM_STEP ** int(button.value)),
            "fit": lambda _button: self._fit(),
        }

    @property
    def _flat(self) -> Frame | None:
        frame = self._charts.phase.frame
        return frame if frame and len(frame.axes) == 2 else None

    def _start_pixel(self, frame: Frame) -> Pixel:
        return frame.pixel(self._charts.plane.point((0.0, *self._session.shown.problem.start)))

    def _on_start(self, event: Any) -> bool:
        frame, grip = self._flat, _GRIP.get(event.pointerType, _MOUSE_GRIP)
        return bool(
            frame and math.dist(self._start_pixel(frame), self._charts.phase.pixel_of(event)) < grip
        )

    def _started_at(self, frame: Frame, pixel: Pixel) -> Scenario:
        scenario = self._session.scenario
        self._charts.hold_axes()
        for i, axis, share in zip(
            self._charts.plane.indices, frame.axes, frame.shares(*pixel), strict=False
        ):
            value = axis.rounded(axis.at(min(max(share, 0), 1)))
            scenario = scenario.with_start(
                scenario.system.species[i], value if scenario.model.signed else max(value, 0)
            )
        return scenario

    def _press(self, event: Any) -> None:
        if event.button:
            return
        self._pressed = self._pointers[event.pointerId] = self._charts.phase.pixel_of(event)
        self._mode = (
            "move" if len(self._pointers) > 1 else "start" if self._on_start(event) else "click"
        )
        event.target.setPointerCapture(event.pointerId)

    def _claim_touch(self, event: Any) -> None:
        """One finger on an unzoomed plane is left to scroll the page."""
        if self._mode != "click" or self._session.shown.view.zoom or not self._flat:
            event.preventDefault()

    def _move(self, event: Any) -> None:
        pixel = self._charts.phase.pixel_of(event)
        before = self._pointers.get(event.pointerId)
        if before is None:
            self._hover(event, pixel)
            return
        if self._mode == "click" and math.dist(pixel, self._pressed) < _CLICK_SLOP:
            return
        self._pointers[event.pointerId] = pixel
        others = [p for key, p in self._pointers.items() if key != event.pointerId]
        with self._app.reporting():
            self._charts.cursor = None
            if self._mode == "start" and self._flat:
                self._session.draft = self._started_at(self._flat, pixel)
            elif others:
                middle = (pixel[0] + others[0][0]) / 2, (pixel[1] + others[0][1]) / 2
                self._shift((pixel[0] - before[0]) / 2, (pixel[1] - before[1]) / 2)
                self._zoom(
                    (math.dist(pixel, others[0]) + 1) / (math.dist(before, others[0]) + 1), middle
                )
            elif event.pointerType != "touch" or self._session.shown.view.zoom or not self._flat:
                self._shift(pixel[0] - before[0], pixel[1] - before[1])
            self._mode = "start" if self._mode == "start" else "move"

    def _lift(self, event: Any) -> None:
        if self._pointers.pop(event.pointerId, None) is None:
            return
        frame, session = self._flat, self._session
        with self._app.reporting():
            if self._mode == "start" and session.draft:
                session.load(session.draft)
            elif (
                self._mode == "click"
                and event.type == "pointerup"
                and frame
                and frame.holds(*self._pressed)
            ):
                session.load(self._started_at(frame, self._pressed))
                if not prefers_stillness():
                    session.playback.play()

    def _wheel(self, event: Any) -> None:
        pixel = self._charts.phase.pixel_of(event)
        if self._flat and self._flat.holds(*pixel):
            event.preventDefault()
            distance = event.deltaY * (30 if event.deltaMode else 1)
            with self._app.reporting():
                self._zoom(math.exp(-_WHEEL_RATE * min(max(distance, -400), 400)), pixel)

    def _phase_key(self, event: Any) -> None:
        key, frame = event.key, self._flat
        if event.ctrlKey or event.metaKey or event.altKey or key not in {*_ARROWS, *"+=-0"}:
            return
        event.preventDefault()
        dx, dy = (_KEY_PIXELS * d for d in _ARROWS.get(key, (0, 0)))
        with self._app.reporting():
            if key == "0":
                self._fit()
            elif key not in _ARROWS:
                self._zoom(1 / _ZOOM_STEP if key == "-" else _ZOOM_STEP)
            elif event.shiftKey and frame:
                x, y = self._start_pixel(frame)
                self._session.load(self._started_at(frame, (x + dx / 2, y + dy / 2)))
            else:
                self._shift(*((-dx, -dy) if frame else (dx, dy)))

    def _fit(self) -> None:
        self._charts.fit_axes()
        self._session.change("zoom", "")

    def _window(self, frame: Frame, across: tuple[float, float], up: tuple[float, float]) -> None:
        # Several events may come in one frame, so build on the scenario, not on what was drawn.
        axes = plane_for(self._session.scenario).zoomed(frame.axes)
        moved = (axes[0].between(*across), axes[1].between(*up))
        ends = [float(f"{end:.11g}") for axis in moved for end in (axis.low, axis.high)]
        if max(map(abs, ends)) < MAX_MAGNITUDE:
            self._session.change("zoom", ",".join(map(exact, ends)))

    def _zoom(self, factor: float, pixel: Pixel | None = None) -> None:
        if frame := self._flat:
            x, y = frame.shares(*pixel) if pixel else (0.5, 0.5)
            self._window(
                frame,
                (x - x / factor, x + (1 - x) / factor),
                (y - y / factor, y + (1 - y) / factor),
            )

    def _shift(self, dx: float, dy: float) -> None:
        if frame := self._flat:
            x, y = -dx / frame.width, dy / frame.height
            self._window(frame, (x, x + 1), (y, y + 1))
        else:
            yaw, pitch = self._session.scenario.view.turn
            pitch = min(max(pitch + _DEGREES_PER_PIXEL * dy, -90), 90)
            self._session.change("turn", f"{(yaw - _DEGREES_PER_PIXEL * dx) % 360:.1f},{pitch:.1f}")

    def _set_cursor(self, time: float | None) -> None:
        if time != self._charts.cursor:
            self._charts.cursor = time
            self._app.request_frame()

    def _drop_cursor(self, _event: Any) -> None:
        self._set_cursor(None)

    def _hover(self, event: Any, pixel: Pixel) -> None:
        charts = self._charts
        event.target.style.cursor = (
            "grab" if self._on_start(event) or not self._flat else "crosshair"
        )
        if charts.phase.frame and charts.series.frame:
            times = charts.series.frame.axes[0]
            self._set_cursor(
                time_near(charts.sources, charts.plane, charts.phase.frame, pixel, times)
            )

    def _point_at_time(self, event: Any) -> None:
        frame, pixel = self._charts.series.frame, self._charts.series.pixel_of(event)
        self._set_cursor(frame.point(*pixel)[0] if frame and frame.holds(*pixel) else None)

    def _series_key(self, event: Any) -> None:
        frame, cursor = self._charts.series.frame, self._charts.cursor
        if event.key == "Escape":
            self._set_cursor(None)
        elif frame and event.key in {"ArrowLeft", "ArrowRight"}:
            event.preventDefault()
            axis = frame.axes[0]
            share = (
                0.0
                if cursor is None
                else axis.share(cursor) + _CURSOR_KEY_SHARE * _ARROWS[event.key][0]
            )
            self._set_cursor(axis.at(min(max(share, 0), 1)))
