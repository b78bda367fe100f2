"""The manifest and the icons that let a browser install the site."""

import json
import math
import struct
import zlib

from lv.i18n import _

_SIZES = (192, 512)  # pixels: the two icons that Chromium asks of a site to install
# Prey, and predators a quarter of a cycle behind: a colour and a lag for each.
_WAVES = (((0x00, 0x72, 0xB2), 0.0), ((0xD5, 0x43, 0x1F), 0.25))
# As shares of the icon. The waves stay inside the circle that a launcher may cut out.
_LEFT, _RIGHT, _AMPLITUDE, _PEN = 0.2, 0.8, 0.16, 0.035


def installation_files() -> dict[str, bytes]:
    """The web app manifest and its icons, by name. They belong one folder below the page."""
    icons = {f"icon-{size}.png": size for size in _SIZES}
    manifest = {
        "name": _("Lotka-Volterra laboratory"),
        "short_name": "Lotka-Volterra",
        "start_url": "../",
        "scope": "../",
        "display": "standalone",
        "background_color": "#ffffff",
        "icons": [
            {"src": name, "sizes": f"{size}x{size}", "type": "image/png", "purpose": "any maskable"}
            for name, size in icons.items()
        ],
    }
    pictures = {name: _png(_icon(size)) for name, size in icons.items()}
    return pictures | {"manifest.webmanifest": json.dumps(manifest).encode()}


def _icon(size: int) -> list[bytearray]:
    """The rows of RGB bytes of a square icon: two waves on white."""
    rows = [bytearray(b"\xff" * 3 * size) for _row in range(size)]
    for colour, lag in _WAVES:
        for x, (top, bottom) in _stroke(size, lag).items():
            pixel = slice(3 * x, 3 * x + 3)
            for y in range(math.floor(top), math.ceil(bottom)):
                cover = min(bottom, y + 1) - max(top, y)
                rows[y][pixel] = colour if cover == 1 else _blend(rows[y][pixel], colour, cover)
    return rows


def _stroke(size: int, lag: float) -> dict[int, tuple[float, float]]:
    """The top and bottom, in each column, of a round pen's track along a wave."""
    pen = _PEN * size
    spans: dict[int, tuple[float, float]] = {}
    for centre in range(round(_LEFT * size), round(_RIGHT * size)):
        phase = (centre / size - _LEFT) / (_RIGHT - _LEFT) - lag
        y = size * (0.5 - _AMPLITUDE * math.sin(math.tau * phase))
        for offset in range(-int(pen), int(pen) + 1):
            half = math.sqrt(pen**2 - offset**2)
            top, bottom = spans.get(centre + offset, (y, y))
            spans[centre + offset] = min(top, y - half), max(bottom, y + half)
    return spans


def _blend(under: bytearray, over: tuple[int, ...], share: float) -> bytes:
    return bytes(round(a + (b - a) * share) for a, b in zip(under, over, strict=True))


def _png(rows: list[bytearray]) -> bytes:
    """A square image, given as rows of RGB bytes, as a PNG file."""
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", len(rows), len(rows), 8, 2, 0, 0, 0),  # 8-bit RGB
        b"IDAT" + zlib.compress(b"".join(b"\0" + row for row in rows)),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
