"""Download wheels with the user's own pip, so that their mirror and proxy settings apply."""

import importlib.util
import sys
from collections.abc import Sequence

from lv.errors import LvError
from lv.i18n import _
from lv.site.cache import Cache
from lv.site.pins import Pin
from lv.site.programs import ProgramError, find_program, run
from lv.site.progress import announce, reporting

_THIS_COMPUTER = ("--python-version=3.11",)  # the carrier declares that it needs an older Python
_OPTIONS = [
    "--no-deps",
    "--only-binary=:all:",  # a source package would have to be run
    "--disable-pip-version-check",
    "--no-input",
    "--quiet",
]


def pinned_wheel(cache: Cache, pin: Pin) -> bytes:
    """A wheel from the cache, or else from PyPI for the platform in its file's name."""
    _rest, abi, platform = pin.file_name.removesuffix(".whl").rsplit("-", 2)
    target = [f"--platform={platform}", f"--python-version={abi[2:] if abi != 'none' else 311}"]
    return cache.pinned(pin, lambda p: download_wheel(cache, p.name, p.version, target=target))


def download_wheel(
    cache: Cache, name: str, version: str, size: int = 0, target: Sequence[str] = _THIS_COMPUTER
) -> bytes:
    """The bytes of a wheel, which is neither installed nor run. The caller checks the hash."""
    announce(_("Downloading {name} {version} with pip...", name=name, version=version))
    problem = _(
        "pip could not download {name} ({reason}). Check the network and pip's settings, then run "
        "lv again: it keeps what it has already."
    )
    with cache.scratch() as scratch, reporting(ProgramError, problem, name=name):
        run([*_pip(), "download", *_OPTIONS, *target, f"{name}=={version}"], scratch, size)
        return next(scratch.glob("*.whl")).read_bytes()


def _pip() -> list[str]:
    if importlib.util.find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    # pipx and uv install lv into an environment that has no pip of its own.
    if program := find_program("pip3") or find_program("pip"):
        return [program]
    problem = _(
        "Set-up needs pip, which was not found. Install it with `python3 -m ensurepip` or "
        "your system's python3-pip package, then run lv again."
    )
    raise LvError(problem)
