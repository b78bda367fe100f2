"""A canvas that shows charts."""

import json
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from js import lvBridge
from pyodide.ffi import create_proxy

from lv.charts.backends.canvas import OUTLINES, DrawList, Op, frame_spec
from lv.charts.frame import Frame, Size
from lv.charts.scene import Chart, Dots, Mark, Text
from lv.web.dom import by_id

_encode = json.JSONEncoder(check_circular=False, separators=(",", ":")).encode
_OUTLINES = _encode(OUTLINES)


class Canvas:
    """Hands draw lists to the painter. `on_change` is called when it must be drawn again."""

    live: ClassVar[dict[str, "Canvas"]] = {}  # by id

    def __init__(self, element_id: str, on_change: Callable[[], None]) -> None:
        self.element = by_id(element_id)
        self.live[element_id] = self
        self.chart: Chart | None = None
        self.frame: Frame | None = None
        self.stale = True
        self.layered = False
        self.size = Size(0, 0)
        self._on_change = on_change
        self._proxy = create_proxy(self._resized)
        self._painter = lvBridge.Painter.new(self.element, self._proxy, _OUTLINES)
        self._paint_ops = self._painter.paint
        self._painter.refresh()

    def _resized(self, width: float, height: float, em: float) -> None:
        self.size = Size(width, height, em)
        self.stale = True
        self._on_change()

    def release(self) -> None:
        """Let go of the element."""
        if self.live.get(self.element.id) is self:
            del self.live[self.element.id]
        self._painter.release()
        self._proxy.destroy()

    def show(self, chart: Chart) -> None:
        """Draw a whole chart."""
        self.chart, self.frame = chart, Frame(chart, self.size)
        self._paint(DrawList(self.frame).axes().marks(chart.marks))

    def show_scrolling(self, chart: Chart) -> None:
        """Draw a chart that differs from the last only in its marks and its first axis' range."""
        self.chart = chart
        if self.frame and self.layered and not self.stale:
            self.frame.scroll(chart.axes[0])
            layers: Op = {"base": (), "keep": True}
        else:
            self.frame = Frame(chart, self.size)
            layers = {"base": DrawList(self.frame).axes(scrolling=True).ops}
        self._paint(DrawList(self.frame).ticks_across().marks(chart.marks), layers)

    def show_layered(self, chart: Chart, moving: Sequence[Mark]) -> None:
        """Draw a chart on a layer that `add` builds on. Its dots and labels stay in front."""
        self.chart, self.frame = chart, Frame(chart, self.size)
        front = [mark for mark in chart.marks if isinstance(mark, Dots | Text)]
        base = (
            DrawList(self.frame)
            .axes()
            .marks(m for m in chart.marks if not isinstance(m, Dots | Text))
        )
        layers = {"base": base.ops, "front": DrawList(self.frame).marks(front).ops}
        self._paint(DrawList(self.frame, base.buffers).marks(moving), layers)

    def add(self, lasting: Sequence[Mark], moving: Sequence[Mark]) -> None:
        """Add marks to the layer of `show_layered`, and draw the moving ones afresh."""
        if self.frame:
            base = DrawList(self.frame).marks(lasting)
            self._paint(
                DrawList(self.frame, base.buffers).marks(moving), {"base": base.ops, "keep": True}
            )

    def _paint(self, top: DrawList, layers: Op | None = None) -> None:
        self.stale, self.layered = False, bool(layers)
        if self.size.width and self.size.height:
            message = {"frame": frame_spec(top.frame), "top": top.ops, **(layers or {})}
            self._paint_ops(_encode(message), *top.buffers)

    def pixel_of(self, event: Any) -> tuple[float, float]:
        """Where on the canvas a pointer event happened."""
        box = self.element.getBoundingClientRect()
        return event.clientX - box.left, event.clientY - box.top
