"""The Python packages that the page may load, and the lock file that tells Pyodide of them."""

import json
from collections.abc import Callable
from typing import Any

from lv.site.cache import Cache
from lv.site.pins import CALAMINE, PYODIDE_PACKAGES, Pin
from lv.site.pypi import pinned_wheel
from lv.site.wheel_sources import CarrierError, Source

Wheels = dict[Pin, bytes]
WithoutNumpy = Callable[[CarrierError], None]  # is told why the site will lack it
_Entry = dict[str, Any]  # one package in a lock file


def obtain_packages(
    cache: Cache, full_lock: bytes, source: Source, without_numpy: WithoutNumpy | None
) -> tuple[Wheels, bytes]:
    """The wheels that the page may load, and Pyodide's lock file cut down to them.

    Each wheel is checked against that lock file, or against a pin of lv's own. If the carrier
    cannot be had, that is an error, unless there is a `without_numpy` to tell.
    """
    lock = json.loads(full_lock)
    entries = _with_dependencies(lock["packages"])
    pins = [Pin(name, e["version"], e["file_name"], e["sha256"]) for name, e in entries.items()]
    try:
        wheels = {pin: cache.pinned(pin, source) for pin in pins}
    except CarrierError as error:
        if without_numpy is None:
            raise
        without_numpy(error)
        wheels, entries = {}, {}
    wheels[CALAMINE], entries[CALAMINE.name] = pinned_wheel(cache, CALAMINE), _entry(CALAMINE)
    trimmed = json.dumps({"info": lock["info"], "packages": entries}, sort_keys=True)
    return wheels, trimmed.encode()


def _with_dependencies(available: dict[str, _Entry]) -> dict[str, _Entry]:
    chosen: dict[str, _Entry] = {}
    wanted = list(PYODIDE_PACKAGES)
    while wanted:
        name = wanted.pop(0)
        if name not in chosen:
            chosen[name] = available[name]
            wanted += available[name]["depends"]
    return chosen


def _entry(pin: Pin) -> _Entry:
    return {
        "name": pin.name,
        "version": pin.version,
        "file_name": pin.file_name,
        "sha256": pin.digest,
        "depends": [],
        "imports": [pin.name.replace("-", "_")],
        "install_dir": "site",
        "package_type": "package",
        "unvendored_tests": False,
    }
