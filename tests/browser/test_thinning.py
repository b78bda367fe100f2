"""The thinned picture against every point drawn, pixel by pixel."""

import base64
import io
import json

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import maximum_filter

from lv.charts.backends.canvas import DrawList, frame_spec
from lv.charts.frame import Frame, Size
from lv.charts.scales import fitted
from lv.charts.scene import Chart, Curve
from lv.jobs import finish
from lv.state.replay import replay
from support import linked

SIZE = Size(500, 400)
PAINT = """async ({message, bytes, thin, batch}) => {
    const canvas = document.body.appendChild(document.createElement("canvas"));
    canvas.style = "width: 500px; height: 400px";
    const painter = new lvBridge.Painter(canvas, () => {});
    painter.refresh();
    painter.thin = thin;
    const all = new Float64Array(Uint8Array.from(atob(bytes), c => c.charCodeAt(0)).buffer);
    const [op] = message.base;
    for (let first = 0; first * op.stride < all.length; first += batch) {
        const data = all.subarray(0, (first + batch + 1) * op.stride);
        const json = JSON.stringify({...message, keep: first > 0, base: [{...op, first}]});
        painter.paint(json, {length: data.length, getBuffer: () => ({data, release() {}})});
    }
    return canvas.toDataURL();
}"""


def ink(page, curve, axes, *, thin, batch=10**7):
    frame = Frame(Chart(axes, []), SIZE)
    message = json.loads(
        json.dumps(
            {"frame": frame_spec(frame), "base": DrawList(frame).marks([curve]).ops, "top": []}
        )
    )
    data = base64.b64encode(curve.data.tobytes()).decode()
    address = page.evaluate(
        PAINT, {"message": message, "bytes": data, "thin": thin, "batch": batch}
    )
    return (
        np.array(Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))))[..., 3] / 255
    )


def assert_same_picture(thinned, full):
    """No ink is lost or gained, beyond the soft edge of a line."""
    assert full.sum() > 1000
    for one, other in [(thinned, full), (full, thinned)]:
        assert not ((one > 0.5) & (maximum_filter(other, 3) < 0.5)).any()
    assert thinned.sum() == pytest.approx(full.sum(), rel=0.15)


@pytest.mark.parametrize(
    ("ratio", "runs"),
    [(1, {"": 200_000, "model=dynamic&set.K=900": 20_000}), (2, {"model=food-chain": 40_000})],
)
def test_thinning_does_not_change_the_picture(open_page, ratio, runs):
    page = open_page(device_scale_factor=ratio)
    for link, steps in runs.items():
        scenario = linked(link)
        history = finish(replay(scenario, steps * scenario.dt)).history
        ranges = [fitted("", 0, high) for high in history.extent.high]
        trail, axes = (
            Curve(history.rows, "ink", history.width, (1, 2), trail=True),
            tuple(ranges[:2]),
        )
        full = ink(page, trail, axes, thin=False)
        assert_same_picture(ink(page, trail, axes, thin=True), full)
        assert_same_picture(ink(page, trail, axes, thin=True, batch=500), full)

        axes = fitted("", 0, steps * scenario.dt), ranges[0]
        full = ink(page, Curve(history.rows, "ink", history.width), axes, thin=False)
        assert_same_picture(ink(page, Curve(history.whole(0), "ink"), axes, thin=True), full)
