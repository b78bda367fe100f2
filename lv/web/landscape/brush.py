"""Painting on the map, by pointer or by keyboard."""

from collections.abc import Callable
from typing import Any

from lv.page.landscape import paint
from lv.solvers.space import MAX_RADIUS, Stroke
from lv.web.app import App, Component
from lv.web.dom import Element, by_id, listen
from lv.web.landscape.notes import patch_text

Patch = tuple[int, int]
_ARROWS = {"ArrowLeft": (-1, 0), "ArrowRight": (1, 0), "ArrowUp": (0, -1), "ArrowDown": (0, 1)}
_KEYS = {*_ARROWS, "Enter", " "}
_PARTS = {"barrier": 70}  # a brush's radius is this part of the map's width; for the others, 20
_PRESSES = 24  # of an arrow key, to cross the map


class Brush(Component):
    """A stroke is shown as an outline while it is made, and acts when it is let go."""

    def __init__(self, app: App, canvas: Element, patch_at: Callable[[Any], Patch | None]) -> None:
        super().__init__(app)
        self._patch_at = patch_at
        self.name = ""
        self.points: list[Patch] = []
        self.cursor: Patch | None = None  # the keyboard's
        listen(
            canvas, {"pointerdown": self._down, "pointermove": self._move, "pointerup": self._up}
        )
        listen(
            canvas, {"pointercancel blur": self._drop, "keydown": self._key, "keyup": self._key_up}
        )

    @property
    def _grid(self) -> Patch:
        return self.state.scenario.space.grid

    @property
    def radius(self) -> int:
        """In patches."""
        return min(max(self._grid) // _PARTS.get(self.name, 20), MAX_RADIUS)

    def _inside(self, x: int, y: int) -> Patch:
        width, height = self._grid
        return min(max(x, 0), width - 1), min(max(y, 0), height - 1)

    def _extend(self, point: Patch) -> None:
        """Add a point. One that goes on in the same direction takes the place of the last."""
        points = self.points
        if len(points) > 1:
            (x, y), (a, b) = points[-2:]
            first, then = complex(a - x, b - y), complex(point[0] - a, point[1] - b)
            if not (turn := then * first.conjugate()).imag and turn.real > 0:
                points.pop()
        if point not in points[-1:]:
            points.append(point)
            self.app.request_frame()

    def _down(self, event: Any) -> None:
        patch = self._patch_at(event)
        if patch and patch == self._inside(*patch) and event.isPrimary and not event.button:
            event.target.setPointerCapture(event.pointerId)
            self.points, self.cursor = [], None
            self._extend(patch)

    def _move(self, event: Any) -> None:
        if self.points and not self.cursor and event.isPrimary and (patch := self._patch_at(event)):
            patch = self._inside(*patch)
            # Fewer points on a fine grid keep the link short.
            gap = max(abs(a - b) for a, b in zip(patch, self.points[-1], strict=True))
            if gap > max(self._grid) // 100 or patch != self._patch_at(event):
                self._extend(patch)

    def _drop(self, _event: Any) -> None:
        self.points, self.cursor = [], None
        self.app.request_frame()

    def _up(self, _event: Any) -> None:
        points, self.points, run = tuple(self.points), [], self.session.playback.landscape
        if points and run:
            with self.app.reporting():
                time = float(f"{run.next_time:.15g}")
                self.app.do(paint, Stroke(self.name, time, self.radius, points))

    def _key(self, event: Any) -> None:
        if event.ctrlKey or event.metaKey or event.altKey or event.key not in _KEYS:
            return
        event.preventDefault()
        width, height = self._grid
        x, y = self.cursor = self._inside(*self.cursor or (width // 2, height // 2))
        if event.key in _ARROWS:
            across, down = (step * max(width // _PRESSES, 1) for step in _ARROWS[event.key])
            self.cursor = self._inside(x + across, y + down)
            for point in ((x, y), self.cursor) if event.shiftKey else ():
                self._extend(point)
        else:
            self._extend(self.cursor)
            self._up(event)
        if run := self.session.playback.landscape:
            by_id("announcer").textContent = patch_text(self.state.scenario, run, *self.cursor)
        self.app.request_frame()

    def _key_up(self, event: Any) -> None:
        if event.key == "Shift" and self.cursor:
            self._up(event)
