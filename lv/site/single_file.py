"""Pack the parts into one HTML file, which works from a disk with no server."""

import base64
import gzip
import posixpath
import re
from collections.abc import Mapping
from pathlib import Path

from lv.errors import LvError
from lv.i18n import _
from lv.site.cache import Cache
from lv.site.page import describe, fill_page, is_heavy, json_script
from lv.site.sources import inline_script

_RELATIVE_IMPORT = re.compile(rb'\b((?:from|import)\s*\(?)"\./([\w./-]+)"')
_SLOW_TO_COMPRESS = 1_000_000
# Near the top of every page that lv builds.
_SIGNATURE = b'<html lang="en" data-lv='


def single_file(cache: Cache, parts: Mapping[str, bytes]) -> bytes:
    parts = {name: _relocatable(name, data) for name, data in sorted(parts.items())}
    blocks = {name: _block(cache, name, data) for name, data in parts.items()}
    files = {name: describe(name, data) for name, data in parts.items()}
    light = "".join(block for name, block in blocks.items() if not is_heavy(name))
    heavy = "".join(block for name, block in blocks.items() if is_heavy(name))
    index = json_script("loader-files", {"files": files})
    return fill_page(index + light + inline_script("embedded.js"), heavy)


def check_file(path: Path) -> None:
    """Refuse a name that a browser would not open, or a file that lv did not build."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise LvError(_("Give --single-file a name that ends in .html."))
    try:
        with path.open("rb") as file:
            start = file.read(500)
    except FileNotFoundError:
        return
    except OSError as error:
        raise _cannot_write(path, error) from error
    if start and _SIGNATURE not in start:
        raise LvError(
            _(
                "{file} already exists and lv did not build it, so it was left alone. "
                "Give --single-file another name.",
                file=path,
            )
        )


def write_file(page: bytes, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(page)
    except OSError as error:
        raise _cannot_write(path, error) from error


def _cannot_write(path: Path, error: OSError) -> LvError:
    return LvError(
        _(
            "Cannot write {file} ({reason}). Choose a place that you can write to, with 35 MB "
            "free.",
            file=path,
            reason=error.strerror or error,
        )
    )


def _relocatable(name: str, data: bytes) -> bytes:
    """Nothing is relative to a blob, so modules name each other through the import map."""
    if not name.endswith((".js", ".mjs")):
        return data
    folder = posixpath.join("lv", posixpath.dirname(name), "").encode()
    source = _RELATIVE_IMPORT.sub(rb'\1"' + folder + rb'\2"', data)
    # Or each line of a stack trace would hold the module's whole data: address.
    return source + f"\n//# sourceURL=lv/{name}\n".encode()


def _block(cache: Cache, name: str, data: bytes) -> str:
    gzipped = not name.endswith((".zip", ".whl"))
    if gzipped:
        data = _compressed(cache, name, data)
    attributes = f'type="application/octet-stream" id="file:{name}"' + " data-gzip" * gzipped
    return f"<script {attributes}>{base64.b64encode(data).decode()}</script>\n"


def _compressed(cache: Cache, name: str, data: bytes) -> bytes:
    def make() -> bytes:
        return gzip.compress(data, 6, mtime=0)

    if len(data) < _SLOW_TO_COMPRESS:
        return make()
    return cache.derived(f"{posixpath.basename(name)}.gz", data, make)
