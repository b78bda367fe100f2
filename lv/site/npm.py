"""Download packages with the user's own npm, so that their mirror and proxy settings apply."""

import io
import tarfile

from lv.i18n import _
from lv.site.cache import Cache
from lv.site.node import npm_command
from lv.site.pins import Pin
from lv.site.programs import ProgramError, run
from lv.site.progress import announce, reporting

_OPTIONS = ["--ignore-scripts", "--loglevel=error", "--logs-max=0", "--no-update-notifier"]


def npm_package(cache: Cache, pin: Pin) -> dict[str, bytes]:
    """The files of a verified package, by their path inside it."""
    tarball = cache.pinned(pin, lambda missing: _download(cache, missing))
    with tarfile.open(fileobj=io.BytesIO(tarball)) as archive:
        return {
            member.name.removeprefix("package/"): file.read()
            for member in archive
            if (file := archive.extractfile(member))
        }


def _download(cache: Cache, pin: Pin) -> bytes:
    npm = npm_command(cache)
    announce(_("Downloading {name} {version} with npm...", name=pin.name, version=pin.version))
    problem = _(
        "npm could not download {name} ({reason}). Check the network and npm's settings, then run "
        "lv again: it keeps what it has already."
    )
    with cache.scratch() as scratch, reporting(ProgramError, problem, name=pin.name):
        run([*npm, "pack", *_OPTIONS, f"{pin.name}@{pin.version}"], scratch)
        return (scratch / pin.file_name).read_bytes()
