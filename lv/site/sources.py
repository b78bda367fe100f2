"""Read lv's own files, from a checkout or from an installed copy."""

from collections.abc import Iterator
from pathlib import Path

from lv.compiler.linker import all_kernels

_PACKAGE = Path(__file__).resolve().parents[1]
_STATIC = _PACKAGE / "web/static"
_NOT_FOR_THE_BROWSER = (
    "lv/site/",
    "lv/cli/",
    "lv/web/static/",
    "lv/__main__.py",
    *(
        f"lv/compiler/{name}.py"
        for name in ("expressions", "statements", "pairs", "linker", "wasmtime_host")
    ),
)
_DEBRIS = (".pyc", ".po", ".pot", "~")


def root_file(name: str) -> bytes:
    """A file from the top of the repository. A wheel carries these in lv/site/root."""
    installed = _PACKAGE / "site/root"
    return _read((installed if installed.is_dir() else _PACKAGE.parent) / name)


def build_script(name: str) -> bytes:
    """A file of lv.site, to run, to quote or to key the cache by."""
    return _read(_PACKAGE / "site" / name)


def package_files() -> dict[str, bytes]:
    """The Python and the data that run in the browser, with the kernels compiled."""
    return {"lv/compiler/kernels.bin": all_kernels()} | {
        f"lv/{name}": _read(path)
        for name, path in _walk(_PACKAGE)
        if not f"lv/{name}".startswith(_NOT_FOR_THE_BROWSER)
    }


def static_files() -> dict[str, bytes]:
    """The files that go to the site as they are."""
    return {
        name: _read(path)
        for name, path in _walk(_STATIC)
        if not name.startswith(("css/", "inline/"))
    }


def installation_files() -> dict[str, bytes]:
    """The web app manifest and its icons, by name. They belong one folder below the page."""
    return {name: _read(path) for name, path in _walk(_PACKAGE / "site/install")}


def inline_file(name: str) -> bytes:
    """One of the page's own files, which the single file holds inline."""
    return _read(_STATIC / "inline" / name)


def stylesheet() -> str:
    """All of the page's CSS, in the order of the files' names."""
    return "\n".join(
        path.read_text(encoding="utf-8")
        for name, path in _walk(_STATIC / "css")
        if name.endswith(".css")
    )


def _read(path: Path) -> bytes:
    """A file, with LF line ends if it is text, so that Windows builds the same bytes."""
    data = path.read_bytes()
    return data if b"\0" in data else data.replace(b"\r\n", b"\n")


def _walk(folder: Path) -> Iterator[tuple[str, Path]]:
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        hidden = any(part.startswith((".", "__pycache__")) for part in relative.parts)
        if path.is_file() and not hidden and not path.name.endswith(_DEBRIS):
            yield relative.as_posix(), path
