"""Find and run pip, npm and Node quietly, showing how far a download has come."""

import contextlib
import errno
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from lv.site.progress import clear_bytes, show_bytes

_POLL_SECONDS = 0.25  # how often the counter of bytes is redrawn
_FULL = 1_000_000  # bytes; a disk with fewer free is full
_LINES_OF_REASON = 3  # of a failed program's stderr; pip and npm put the cause last


class ProgramError(Exception):
    """A program failed. The text is the end of its own explanation."""


def find_program(name: str) -> str | None:
    """The first program of this name on the PATH that the system can start."""
    # On Windows, some releases of Python 3.12 and 3.13 match a bare name with a script for Unix,
    # such as the `npm` beside npm.cmd (python/cpython#109590 and #127001).
    endings = (".exe", ".cmd", ".bat") if sys.platform == "win32" else ("",)
    found = (shutil.which(name + end, path=at) for at in os.get_exec_path() for end in endings)
    return next(filter(None, found), None)


def run(command: Sequence[str | Path], scratch: Path, expected_bytes: int = 0) -> None:
    """Run a program in a scratch folder, which also takes its temporary files.

    With `expected_bytes`, a counter shows the wheel that it downloads. Raises ProgramError,
    or OSError if Node has filled the folder's disk.
    """
    try:
        process = subprocess.Popen(
            command,
            cwd=scratch,
            env={**os.environ, "TMPDIR": str(scratch)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            errors="replace",
        )
    except OSError as error:
        raise ProgramError(f"{command[0]}: {error.strerror}") from error
    with process:
        try:
            complaint = _wait(process, scratch, expected_bytes)
        finally:
            process.kill()
            clear_bytes()
    if process.returncode:
        if "ENOSPC" in complaint and shutil.disk_usage(scratch).free < _FULL:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        lines = [line.strip() for line in complaint.splitlines() if line.strip()]
        raise ProgramError("; ".join(lines[-_LINES_OF_REASON:]) or f"exit {process.returncode}")


def _wait(process: "subprocess.Popen[str]", scratch: Path, expected_bytes: int) -> str:
    """Show progress until the process ends, and return what it wrote to stderr."""
    while True:
        try:
            return process.communicate(timeout=_POLL_SECONDS)[1]
        except subprocess.TimeoutExpired:
            # The wheel may be moved while it is being measured.
            with contextlib.suppress(OSError):
                sizes = (file.stat().st_size for file in scratch.rglob("*.whl"))
                show_bytes(max(sizes, default=0), expected_bytes)
