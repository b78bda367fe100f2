"""A small web server for the site. It serves from memory, so it can expose nothing else."""

import contextlib
import errno
import gzip
import hashlib
import socket
import socketserver
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import PurePosixPath
from urllib.parse import unquote

from lv.errors import LvError
from lv.i18n import _

# Not from `mimetypes`: the Windows registry often calls JavaScript plain text.
_COMPRESSIBLE_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".mjs": "text/javascript; charset=utf-8",
    ".py": "text/plain; charset=utf-8",
    ".svg": "image/svg+xml",
    ".txt": "text/plain; charset=utf-8",
    ".wasm": "application/wasm",
}
_TYPES = {**_COMPRESSIBLE_TYPES, ".png": "image/png", ".zip": "application/zip"}
_GZIP_LEVEL = 4  # higher levels delay the first visit for a few per cent


@dataclass
class _File:
    suffix: str
    data: bytes

    @cached_property
    def gzipped(self) -> bytes:
        return gzip.compress(self.data, _GZIP_LEVEL, mtime=0)

    @cached_property
    def etag(self) -> str:
        return f'W/"{hashlib.sha256(self.data).hexdigest()[:32]}"'


class SiteServer(socketserver.ThreadingTCPServer):
    """A server that takes its port at once, and answers with whatever was last published."""

    daemon_threads = True
    request_queue_size = 128  # a whole class arrives at once
    allow_reuse_address = sys.platform != "win32"  # there it would share a port that is in use

    def __init__(self, host: str, port: int) -> None:
        self.files: dict[str, _File] = {}
        self._host = host
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            super().__init__((host, port), _Handler)
        except (OSError, TypeError) as error:  # TypeError is a host name that cannot be encoded
            raise _cannot_listen(host, port, error) from error

    @property
    def url(self) -> str:
        """The address at which a browser on this computer finds the site."""
        host = "localhost" if self._host in ("", "0.0.0.0", "::") else self._host
        host = f"[{host}]" if ":" in host else host
        return f"http://{host}:{self.server_address[1]}/"

    def publish(self, files: Mapping[str, bytes]) -> None:
        """Serve these files, by their paths, in place of any earlier ones."""
        self.files = {f"/{n}": _File(PurePosixPath(n).suffix, data) for n, data in files.items()}


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: SiteServer

    def handle(self) -> None:
        with contextlib.suppress(ConnectionError):  # a tab was closed in mid-download
            super().handle()

    def do_GET(self) -> None:
        self.wfile.write(self._send_headers())

    def do_HEAD(self) -> None:
        self._send_headers()

    def log_message(self, format: str, *args: object) -> None:  # noqa: A002 - the inherited name
        """Keep the terminal quiet."""

    def _send_headers(self) -> bytes:
        """Send the status and the headers, and return the body that they describe."""
        path = unquote(self.path.partition("?")[0])
        file = self.server.files.get(path + "index.html" if path.endswith("/") else path)
        if file is None:
            self.send_error(HTTPStatus.NOT_FOUND)
            return b""
        unchanged = self.headers.get("If-None-Match") == file.etag
        self.send_response(HTTPStatus.NOT_MODIFIED if unchanged else HTTPStatus.OK)
        self.send_header("ETag", file.etag)
        self.send_header("Cache-Control", "no-cache")
        self.send_header("Vary", "Accept-Encoding")
        body = b""
        if not unchanged:
            body = file.data
            accepted = self.headers.get("Accept-Encoding", "")
            if file.suffix in _COMPRESSIBLE_TYPES and "gzip" in accepted:
                body = file.gzipped
                self.send_header("Content-Encoding", "gzip")
            self.send_header("Content-Type", _TYPES.get(file.suffix, "application/octet-stream"))
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        return body


def _cannot_listen(host: str, port: int, error: Exception) -> LvError:
    if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
        problem = _(
            "Port {port} is in use, perhaps by another lv. Stop that program, or choose "
            "another port with --port (0 takes any free one)."
        )
    else:
        problem = _(
            "Cannot serve on {host}, port {port} ({reason}). Give --host an address of this "
            "computer, and --port a number above 1023."
        )
    reason = getattr(error, "strerror", None) or error
    return LvError(problem.format(host=host, port=port, reason=reason))
