"""A lock between processes. The system releases it when its holder dies, so none goes stale."""

import errno
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lv.i18n import _
from lv.site.progress import announce

_RETRY_SECONDS = 0.1  # too short a wait to notice, and too long to load the processor

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold the lock that this file stands for, waiting for it if need be."""
    with path.open("ab") as file:
        if not _acquire(file.fileno()):
            announce(_("Waiting for another lv to finish setting up..."))
            while not _acquire(file.fileno()):
                time.sleep(_RETRY_SECONDS)
        yield None


def _acquire(descriptor: int) -> bool:
    try:
        _lock(descriptor)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            return False
        raise
    return True
