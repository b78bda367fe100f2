"""A draw list as SVG, for the picture that shows while Python loads."""

from collections.abc import Iterable, Iterator
from html import escape

from lv.charts.backends.canvas import OUTLINES, DrawList, Op
from lv.charts.frame import Frame, Size
from lv.charts.scene import Chart

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_POINT_SPACING = 2.5


def to_svg(chart: Chart, size: Size) -> str:
    """A chart whose marks all lie inside its axes. Colours are the page's CSS variables."""
    drawing = DrawList(Frame(chart, size)).axes().marks(chart.marks)
    body = "".join(element for op in drawing.ops for element in _elements(op, drawing))
    return (
        f'<svg viewBox="0 0 {size.width} {size.height}" font-size="{size.em}" aria-hidden="true" '
        f'fill="none" stroke-linecap="round" stroke-linejoin="round">{body}</svg>'
    )


def _path(lines: Iterable[Iterable[float]], op: Op) -> str:
    data = "".join("M" + " ".join(f"{value:.1f}" for value in line) for line in lines)
    fill = f";fill:var(--{op['fill']})" if op.get("fill") else ""
    dash = " ".join(f"{length:.1f}" for length in op.get("dash", ())) or "none"
    return (
        f'<path d="{data}" style="stroke:var(--{op["colour"]}){fill}" stroke-dasharray="{dash}" '
        f'stroke-width="{op["width"]}" opacity="{op.get("alpha", 1)}"/>'
    )


def _curve(op: Op, drawing: DrawList) -> list[float]:
    data = drawing.buffers[op["buffer"]]
    line: list[float] = []
    last = (-1e9, -1e9)
    for row in range(op["first"] * op["stride"], len(data), op["stride"]):
        x, y = drawing.frame.pixel([data[row + column] for column in op["columns"]])
        if abs(x - last[0]) + abs(y - last[1]) > _POINT_SPACING:
            last = x, y
            line += last
    return line


def _elements(op: Op, drawing: DrawList) -> Iterator[str]:
    if op["op"] == "lines":
        yield _path(op["lines"], op)
    elif op["op"] == "curve":
        yield _path([_curve(op, drawing)], op)
    elif op["op"] == "markers":
        for at in op["at"]:
            placed = (
                [at[i % 2] + v * op["size"] for i, v in enumerate(line)]
                for line in OUTLINES[op["shape"]]
            )
            yield _path(placed, op)
    else:
        for x, y, text in op["items"]:
            turn = " rotate(-90)" if op.get("upright") else ""
            yield (
                f'<text transform="translate({x:.1f} {y:.1f}){turn}" dy=".35em" '
                f'text-anchor="{_ANCHORS[op["align"]]}" '
                f'font-weight="{600 if op.get("bold") else 400}" '
                f'style="fill:var(--{op["colour"]})">{escape(text)}</text>'
            )
