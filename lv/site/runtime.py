"""The third-party part of the site: PyScript, Pyodide and the wheels."""

import re
import zipfile
from dataclasses import dataclass
from fnmatch import fnmatchcase

from lv.site.archives import unzipped, zipped
from lv.site.bytecode import STDLIB, compiled_stdlib
from lv.site.cache import Cache
from lv.site.npm import npm_package
from lv.site.packages import WithoutNumpy, obtain_packages
from lv.site.pins import LIBRARIES, PYODIDE, PYSCRIPT, UQR, Pin
from lv.site.pypi import pinned_wheel
from lv.site.wheel_sources import wheel_source

_LOCK_FILE = "pyodide-lock.json"
_PYODIDE_FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", STDLIB, _LOCK_FILE)

# The rest of PyScript serves the plugins that pyscript.toml turns off.
_PYSCRIPT_FILES = (
    "dist/core.js",
    "dist/core-*.js",
    "dist/error-*.js",  # imported even when turned off
    "dist/toml-V4Savzlc.js",  # the smaller of its two parsers, which is the default
    "dist/pyodide_graph-*.js",  # imported when a configuration lists packages
)


@dataclass(frozen=True)
class Runtime:
    """The files of PyScript, Pyodide and the wheels, with what the licences and snapshot need."""

    pyscript: dict[str, bytes]
    pyscript_licence: bytes
    pyodide: dict[str, bytes]
    stdlib_sources: bytes
    libraries: dict[Pin, bytes]  # the wheels whose modules were added to the standard library
    wheels: dict[Pin, bytes]
    uqr: dict[str, bytes]  # the whole package

    def files(self) -> dict[str, bytes]:
        """Every file of the runtime, by its path in the site."""
        pyodide = self.pyodide | {pin.file_name: data for pin, data in self.wheels.items()}
        files = {f"pyscript/{name}": data for name, data in self.pyscript.items()}
        files["uqr.mjs"] = self.uqr["dist/index.mjs"]
        return files | {f"pyodide/{name}": data for name, data in pyodide.items()}


def obtain_runtime(
    cache: Cache, wheels_from: str | None = None, without_numpy: WithoutNumpy | None = None
) -> Runtime:
    """Download whatever the cache lacks, and verify all of it."""
    source = wheel_source(cache, wheels_from)
    pyscript = npm_package(cache, PYSCRIPT)
    published = npm_package(cache, PYODIDE)
    wheels, lock_file = obtain_packages(cache, published[_LOCK_FILE], source, without_numpy)
    pyodide = {name: published[name] for name in _PYODIDE_FILES}
    pyodide["pyodide.mjs"] = _without_source_map(pyodide["pyodide.mjs"])
    pyodide[_LOCK_FILE] = lock_file
    libraries = {pin: pinned_wheel(cache, pin) for pin in LIBRARIES.values()}
    sources = unzipped(published[STDLIB])
    for wheel in libraries.values():
        sources |= {name: data for name, data in unzipped(wheel).items() if name.endswith(".py")}
    pyodide[STDLIB] = stdlib_sources = zipped(sources, zipfile.ZIP_STORED)
    pyodide[STDLIB] = compiled_stdlib(cache, pyodide)
    return Runtime(
        pyscript={
            name.removeprefix("dist/"): _without_source_map(data)
            for name, data in pyscript.items()
            if any(fnmatchcase(name, pattern) for pattern in _PYSCRIPT_FILES)
        },
        pyscript_licence=pyscript["LICENSE"],
        pyodide=pyodide,
        stdlib_sources=stdlib_sources,
        libraries=libraries,
        wheels=wheels,
        uqr=npm_package(cache, UQR),
    )


def _without_source_map(script: bytes) -> bytes:
    return re.sub(rb"//# sourceMappingURL=\S+\s*\Z", b"", script)
