"""PyScript and Pyodide as they are published, for the baselines."""

import json

from lv.site.cache import open_cache
from lv.site.npm import npm_package
from lv.site.pins import PYODIDE, PYSCRIPT, Pin
from lv.site.wheel_sources import wheel_source


def stock_files(*packages: str) -> dict[str, bytes]:
    """Both, by their paths in a site, with some of Pyodide's packages and what they depend on."""
    with open_cache() as cache:
        files = {f"pyodide/{name}": data for name, data in npm_package(cache, PYODIDE).items()}
        files |= {
            f"pyscript/{name.removeprefix('dist/')}": data
            for name, data in npm_package(cache, PYSCRIPT).items()
        }
        known, source = (
            json.loads(files["pyodide/pyodide-lock.json"])["packages"],
            wheel_source(cache, None),
        )
        wanted = list(packages)
        while wanted:
            entry = known[wanted.pop()]
            pin = Pin(entry["name"], entry["version"], entry["file_name"], entry["sha256"])
            files[f"pyodide/{pin.file_name}"] = cache.pinned(pin, source)
            wanted += entry["depends"]
    return files
