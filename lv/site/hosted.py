"""Lay out the parts, which are the files that the page loads, for a web server.

Each folder is named by a hash of its contents, so no cache can give a page another build's file,
and an update leaves the runtime's addresses as they were.
"""

import base64
import hashlib
from collections.abc import Iterable, Mapping

from lv.site.page import describe, fill_page, json_script
from lv.site.sources import inline_script

_HASH_LENGTH = 12  # service-worker.js recognises the folders by this
_UNSTAMPED = "build-unstamped"


def hosted_site(parts: Mapping[str, bytes]) -> dict[str, bytes]:
    """index.html and the parts, each by its path on the server."""
    digests = {name: hashlib.sha256(data).digest() for name, data in parts.items()}
    groups: dict[str, list[str]] = {}
    for name in sorted(parts):
        groups.setdefault(name.rpartition("/")[0] or "app", []).append(name)
    paths: dict[str, str] = {}
    for group, names in groups.items():
        folder = f"{group}-{_hash(name.encode() + digests[name] for name in names)}"
        paths |= {name: f"{folder}/{name.rpartition('/')[2]}" for name in names}
    files = {
        name: describe(name, parts[name])
        | {"path": path, "integrity": "sha256-" + base64.b64encode(digests[name]).decode()}
        for name, path in paths.items()
    }
    index = json_script("loader-files", {"build": _UNSTAMPED, "files": files})
    page = fill_page(index + inline_script("hosted.js"))
    # The page names every folder and holds the styles, so its hash stands for the whole build.
    page = page.replace(_UNSTAMPED.encode(), f"build-{_hash([page])}".encode())
    return {path: parts[name] for name, path in paths.items()} | {"index.html": page}


def _hash(pieces: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(pieces)).hexdigest()[:_HASH_LENGTH]
