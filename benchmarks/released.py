"""The released lv, taken from git, as a baseline."""

import io
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]
RELEASED = "2d8e2a2"


@contextmanager
def released_source() -> Iterator[Path]:
    """A folder that holds the released commit. `python -m lv` there runs that version."""
    archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASED], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(io.BytesIO(archive)) as files:
        files.extractall(folder)
        yield Path(folder)


@cache
def released_site() -> dict[str, bytes]:
    """The site that it builds, as names and bytes."""
    with released_source() as source:
        subprocess.check_output([sys.executable, "-m", "lv", "build", "--out", "site"], cwd=source)
        files = (path for path in (source / "site").rglob("*") if path.is_file())
        return {path.relative_to(source / "site").as_posix(): path.read_bytes() for path in files}
