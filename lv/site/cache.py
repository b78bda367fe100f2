"""The per-user cache. A file enters it whole or not at all, and is checked whenever it is read."""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from lv.i18n import _
from lv.site.locking import locked
from lv.site.pins import Pin
from lv.site.progress import reporting

_SCRATCH_PREFIX = ".lv-partial-"
_DIGEST_LENGTH = hashlib.sha256().digest_size


def cache_folder() -> Path:
    """The folder that LV_CACHE names, or else this system's usual place for a user's caches."""
    if chosen := os.environ.get("LV_CACHE"):
        return Path(chosen).expanduser().absolute()
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local") / "lv/Cache"
    if sys.platform == "darwin":
        return Path.home() / "Library/Caches/lv"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lv"


@dataclass(frozen=True)
class Cache:
    """The cache, while this process holds its lock."""

    root: Path

    def path_of(self, pin: Pin) -> Path:
        """Where a third-party file is kept."""
        return self.root / "downloads" / pin.file_name

    def pinned(self, pin: Pin, obtain: Callable[[Pin], bytes]) -> bytes:
        """A third-party file, obtained only if it is missing or damaged."""
        path = self.path_of(pin)
        data = _read(path)
        if not pin.matches(data):
            data = pin.verified(obtain(pin))
            self._store(path, data)
        return data

    def derived(self, name: str, inputs: bytes, make: Callable[[], bytes]) -> bytes:
        """A computed file, made again only if its inputs have changed or it is damaged."""
        path = self.root / "compiled" / name
        stored = _read(path)
        digest, data = stored[:_DIGEST_LENGTH], stored[_DIGEST_LENGTH:]
        if digest != _digest(inputs, data):
            data = make()
            self._store(path, _digest(inputs, data) + data)
        return data

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A temporary folder on the cache's own disk, so that moving out of it is atomic."""
        with tempfile.TemporaryDirectory(
            prefix=_SCRATCH_PREFIX, dir=self.root, ignore_cleanup_errors=True
        ) as folder:
            yield Path(folder)

    def _store(self, path: Path, data: bytes) -> None:
        path.parent.mkdir(exist_ok=True)
        with self.scratch() as scratch:
            (scratch / path.name).write_bytes(data)
            (scratch / path.name).replace(path)


@contextmanager
def open_cache() -> Iterator[Cache]:
    """Lock the cache, and clear away what a killed set-up left in it."""
    root = cache_folder()
    problem = _(
        "Cannot use the cache in {folder} ({reason}). Set LV_CACHE to a folder that you can write "
        "to, with 400 MB free."
    )
    with reporting(OSError, problem, folder=root):
        root.mkdir(parents=True, exist_ok=True)
        with locked(root / ".lv-lock"):
            for leftover in root.glob(_SCRATCH_PREFIX + "*"):
                shutil.rmtree(leftover, ignore_errors=True)
            yield Cache(root)


def _read(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def _digest(inputs: bytes, data: bytes) -> bytes:
    return hashlib.sha256(inputs + data).digest()
