"""Pack the parts into one HTML file, which works from a disk with no server."""

import base64
import gzip
import posixpath
import re
from collections.abc import Mapping
from contextlib import AbstractContextManager, suppress
from functools import partial
from pathlib import Path
from urllib.parse import quote

from lv.errors import LvError
from lv.i18n import _
from lv.site.cache import Cache
from lv.site.page import describe, fill_page, is_heavy, json_script, page_parts
from lv.site.progress import reporting

_RELATIVE_IMPORT = re.compile(rb'\b((?:from|import)\s*\(?)"\./([\w./-]+)"')
_SLOW_TO_COMPRESS = 1_000_000  # bytes; the gzip of a larger part is worth keeping in the cache
_SIGNATURE = b'<html lang="en" data-lv='  # near the top of every page that lv builds


def single_file(cache: Cache, parts: Mapping[str, bytes]) -> bytes:
    """The page with every part embedded in it. The heavy ones come last, so it starts sooner."""
    parts = {name: _relocatable(name, data) for name, data in sorted(parts.items())}
    blocks = {name: _block(cache, name, data) for name, data in parts.items()}
    files = {name: describe(name, data) for name, data in parts.items()}
    light = "".join(block for name, block in blocks.items() if not is_heavy(name))
    heavy = "".join(block for name, block in blocks.items() if is_heavy(name))
    index = json_script("loader-files", {"files": files})
    own = {name: _inline(name, data) for name, data in page_parts("embedded.js").items()}
    return fill_page(own, index + light, heavy)


def _inline(name: str, data: bytes) -> str:
    if name.endswith(".svg"):
        return f'<link rel="icon" href="data:image/svg+xml,{quote(data)}">'
    tag = "style" if name.endswith(".css") else "script"
    return f"<{tag}>\n{data.decode()}</{tag}>"


def check_file(path: Path) -> None:
    """Refuse a name that a browser would not open, or a file that lv did not build."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise LvError(_("Give --single-file a name that ends in .html."))
    start = b""
    with _reporting_errors(path), suppress(FileNotFoundError), path.open("rb") as file:
        start = file.read(500)
    if start and _SIGNATURE not in start:
        problem = _(
            "{file} already exists and lv did not build it, so it was left alone. "
            "Give --single-file another name."
        )
        raise LvError(problem.format(file=path))


def write_file(page: bytes, path: Path) -> None:
    """Write the single file, making its folder if need be."""
    with _reporting_errors(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(page)


def _reporting_errors(path: Path) -> AbstractContextManager[None]:
    problem = _(
        "Cannot write {file} ({reason}). Choose a place that you can write to, with 40 MB free."
    )
    return reporting(OSError, problem, file=path)


def _relocatable(name: str, data: bytes) -> bytes:
    """A module with its relative imports sent through the import map, as a blob has no folder."""
    if not name.endswith((".js", ".mjs")):
        return data
    folder = posixpath.join("lv", posixpath.dirname(name), "").encode()
    source = _RELATIVE_IMPORT.sub(rb'\1"' + folder + rb'\2"', data)
    # Or each line of a stack trace would hold the module's whole data: address.
    return source + f"\n//# sourceURL=lv/{name}\n".encode()


def _block(cache: Cache, name: str, data: bytes) -> str:
    """A part as a script element of base64, gzipped unless it is an archive already."""
    gzipped = not name.endswith((".zip", ".whl"))
    if gzipped:
        compress = partial(gzip.compress, data, 6, mtime=0)  # zlib's default level
        key = f"{posixpath.basename(name)}.gz"
        data = compress() if len(data) < _SLOW_TO_COMPRESS else cache.derived(key, data, compress)
    attributes = f'type="application/octet-stream" id="file:{name}"' + " data-gzip" * gzipped
    return f"<script {attributes}>{base64.b64encode(data).decode()}</script>\n"
