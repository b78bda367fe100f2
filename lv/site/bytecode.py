"""Compile Python ahead of time, which halves the page's start.

Bytecode belongs to one version of Python, so the compiler is Pyodide itself, under Node.
"""

from collections.abc import Mapping
from functools import partial

from lv.i18n import _
from lv.site.archives import unzipped, zipped
from lv.site.cache import Cache
from lv.site.node import run_script
from lv.site.pins import PYODIDE
from lv.site.programs import ProgramError
from lv.site.progress import announce, reporting
from lv.site.sources import build_script

STDLIB = "python_stdlib.zip"

# Where the archives lie in the browser, for the file names in tracebacks.
STDLIB_MOUNT = "/lib/python314.zip"
PACKAGE_MOUNT = "/lv.zip"


def compiled_stdlib(cache: Cache, pyodide: Mapping[str, bytes]) -> bytes:
    """Pyodide's standard library, with bytecode in place of each source."""

    def make() -> bytes:
        announce(_("Compiling Python's standard library..."))
        data = {n: f for n, f in unzipped(pyodide[STDLIB]).items() if not n.endswith(".py")}
        return zipped(data | unzipped(_compile(cache, pyodide, pyodide[STDLIB], STDLIB_MOUNT)))

    return cache.derived("stdlib", _compiler_identity() + pyodide[STDLIB], make)


def lean_stdlib(cache: Cache, pyodide: Mapping[str, bytes], sources: bytes) -> bytes:
    """The standard library's bytecode without docstrings, since nobody asks the page for help()."""
    make = partial(_compile, cache, pyodide, sources, STDLIB_MOUNT, optimise=2)
    return cache.derived("stdlib-lean", _compiler_identity() + sources, make)


def compiled_package(
    cache: Cache, pyodide: Mapping[str, bytes], files: Mapping[str, bytes], *, lean: bool = False
) -> bytes:
    """An importable archive of these files. Sources stay beside their bytecode, for tracebacks.

    `lean` bytecode has no docstrings, and its functions have no annotations.
    """
    sources = zipped({name: data for name, data in files.items() if name.endswith(".py")})
    make = partial(_compile, cache, pyodide, sources, PACKAGE_MOUNT, optimise=2 * lean)
    bytecode = cache.derived("lv-lean" if lean else "lv", _compiler_identity() + sources, make)
    return zipped({**files, **unzipped(bytecode)})


def _compiler_identity() -> bytes:
    return PYODIDE.digest.encode() + build_script("compile.mjs")


def _compile(
    cache: Cache, pyodide: Mapping[str, bytes], sources: bytes, mount: str, optimise: int = 0
) -> bytes:
    files = {**pyodide, "compile.mjs": build_script("compile.mjs"), "sources.zip": sources}
    problem = _(
        "Python could not be compiled for the browser ({reason}). Correct the file if one is "
        "named; otherwise update Node.js and run lv again."
    )
    with reporting(ProgramError, problem):
        return run_script(cache, ["compile.mjs", mount, str(optimise)], files, "bytecode.zip")[0]
