"""Compile Python ahead of time, which halves the page's start.

Bytecode belongs to one version of Python, so the compiler is Pyodide itself, under Node.
"""

from collections.abc import Mapping

from lv.errors import LvError
from lv.i18n import _
from lv.site.archives import unzipped, zipped
from lv.site.cache import Cache
from lv.site.node import node_command
from lv.site.pins import PYODIDE
from lv.site.programs import ProgramError, run
from lv.site.progress import announce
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
    return cache.derived(
        "stdlib-lean",
        _compiler_identity() + sources,
        lambda: _compile(cache, pyodide, sources, STDLIB_MOUNT, optimise=2),
    )


def compiled_package(
    cache: Cache, pyodide: Mapping[str, bytes], files: Mapping[str, bytes], *, lean: bool = False
) -> bytes:
    """An importable archive of these files. Sources stay beside their bytecode, for tracebacks.

    `lean` bytecode has no docstrings, and its functions have no annotations.
    """
    sources = zipped({name: data for name, data in files.items() if name.endswith(".py")})
    bytecode = cache.derived(
        "lv-lean" if lean else "lv",
        _compiler_identity() + sources,
        lambda: _compile(cache, pyodide, sources, PACKAGE_MOUNT, optimise=2 * lean),
    )
    return zipped({**files, **unzipped(bytecode)})


def _compiler_identity() -> bytes:
    return PYODIDE.digest.encode() + build_script("compile.mjs")


def _compile(
    cache: Cache, pyodide: Mapping[str, bytes], sources: bytes, mount: str, optimise: int = 0
) -> bytes:
    node = node_command(cache)
    files = {**pyodide, "compile.mjs": build_script("compile.mjs"), "sources.zip": sources}
    with cache.scratch() as scratch:
        for name, data in files.items():
            (scratch / name).write_bytes(data)
        try:
            # Optimising the WebAssembly would take longer than this short job saves by it.
            run([*node, "--no-wasm-tier-up", "compile.mjs", mount, str(optimise)], scratch)
        except ProgramError as error:
            raise LvError(
                _(
                    "Python could not be compiled for the browser ({reason}). Correct the file "
                    "if one is named; otherwise update Node.js and run lv again.",
                    reason=error,
                )
            ) from error
        return (scratch / "bytecode.zip").read_bytes()
