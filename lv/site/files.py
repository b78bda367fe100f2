"""The whole site as names and bytes, whether it is then served or written out."""

from collections.abc import Sequence
from pathlib import Path

from lv.site.additions import added_files
from lv.site.bytecode import compiled_package
from lv.site.cache import open_cache
from lv.site.hosted import hosted_site
from lv.site.notices import notices_page
from lv.site.packages import WithoutNumpy
from lv.site.runtime import obtain_runtime
from lv.site.single_file import single_file
from lv.site.snapshot import snapshot_files
from lv.site.sources import installation_files, package_files, root_file, static_files

SINGLE_FILE = "lv-offline.html"
# It must lie beside the page, under one name, to answer for the whole site.
_SERVICE_WORKER = "service-worker.js"


def site_files(
    wheels_from: str | None = None,
    additions: Sequence[Path] = (),
    *,
    hosted: bool = True,
    without_numpy: WithoutNumpy | None = None,
) -> dict[str, bytes]:
    """Set up the runtime if need be, and return every file by its path in the site.

    Unless it is to be `hosted`, that is only the single file, which needs no snapshot.
    With `without_numpy`, a site is built even if numpy and matplotlib cannot be had.
    """
    own_files = package_files() | added_files(additions)
    static = static_files()
    service_worker = static.pop(_SERVICE_WORKER)
    with open_cache() as cache:
        runtime = obtain_runtime(cache, wheels_from, without_numpy)
        parts = {
            **runtime.files(),
            **static,
            "lv.zip": compiled_package(cache, runtime.pyodide, own_files),
            "pyscript.toml": root_file("pyscript.toml"),
            "notices.html": notices_page(runtime),
        }
        packed = single_file(cache, parts)
        if not hosted:
            return {SINGLE_FILE: packed}
        # Not in the single file, which it would make a tenth larger.
        parts |= snapshot_files(cache, runtime, parts["lv.zip"])
    return {
        **hosted_site(parts | installation_files()),
        _SERVICE_WORKER: service_worker,
        SINGLE_FILE: packed,
        "notices.html": parts["notices.html"],  # also at an address that lasts
    }
