"""A canvas that shows charts."""

import json
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from js import lvBridge
from pyodide.ffi import create_proxy

from lv.charts.draw import DrawList, frame_spec
from lv.charts.frame import Frame, Size
from lv.charts.scene import Chart, Mark
from lv.web.dom import by_id


class Canvas:
    """Hands draw lists to the painter. `on_change` is called when it must be drawn again."""

    live: ClassVar[dict[str, "Canvas"]] = {}  # by id

    def __init__(self, element_id: str, on_change: Callable[[], None]) -> None:
        self.element = by_id(element_id)
        self.live[element_id] = self
        self.chart: Chart | None = None
        self.frame: Frame | None = None
        self.stale = True
        self.size = Size(0, 0)
        self._on_change = on_change
        self._proxy = create_proxy(self._resized)
        self._painter = lvBridge.Painter.new(self.element, self._proxy)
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
        self._paint(DrawList(self.frame).axes().marks(chart.marks), None, keep=False)

    def show_layered(self, chart: Chart, base: Sequence[Mark], top: Sequence[Mark]) -> None:
        """Draw the chart's axes and `base` on a layer that `add` builds on, and `top` over it."""
        self.chart, self.frame = chart, Frame(chart, self.size)
        under = DrawList(self.frame).axes().marks(base)
        self._paint(DrawList(self.frame, under.buffers).marks(top), under, keep=False)

    def add(self, base: Sequence[Mark], top: Sequence[Mark]) -> None:
        """Add marks to the kept layer, and draw `top` over it afresh."""
        if self.frame:
            under = DrawList(self.frame).marks(base)
            self._paint(DrawList(self.frame, under.buffers).marks(top), under, keep=True)

    def _paint(self, top: DrawList, base: DrawList | None, *, keep: bool) -> None:
        self.stale = False
        if self.size.width and self.size.height:
            message = {
                "frame": frame_spec(top.frame),
                "top": top.ops,
                "base": base and base.ops,
                "keep": keep,
            }
            self._painter.paint(json.dumps(message, check_circular=False), *top.buffers)

    def pixel_of(self, event: Any) -> tuple[float, float]:
        """Where on the canvas a pointer event happened."""
        box = self.element.getBoundingClientRect()
        return event.clientX - box.left, event.clientY - box.top
