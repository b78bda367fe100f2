"""notices.html: the licence of everything that the site bundles."""

import io
import re
import zipfile
from html import escape
from importlib import resources

from lv.i18n import _
from lv.site.pins import PYODIDE, PYSCRIPT
from lv.site.runtime import Runtime
from lv.site.sources import root_file

_LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice)[^/]*(?<!\.py)$", re.IGNORECASE)

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
body {{ font: 1rem/1.5 system-ui, sans-serif; max-width: 50rem; margin: auto; padding: 1rem }}
summary {{ cursor: pointer; padding: 0.4rem 0 }}
pre {{ font-size: 0.8rem; white-space: pre-wrap }}
p, pre {{ overflow-wrap: anywhere }}
</style>
<main>
<h1>{title}</h1>
<p>{introduction}</p>
{sections}
</main>
</html>
"""


def notices_page(runtime: Runtime) -> bytes:
    """The page of licences for lv and for everything in the runtime."""
    texts = resources.files("lv.site") / "licences"
    pyodide, python = ([(texts / name).read_bytes()] for name in ("pyodide.txt", "python.txt"))
    sections = [
        _section("lv", [root_file("LICENSE")]),
        _section(f"PyScript {PYSCRIPT.version}", runtime.pyscript_licences, "pyscript/pyscript"),
        _section(f"Pyodide {PYODIDE.version}", pyodide, f"pyodide/pyodide/tree/{PYODIDE.version}"),
        _section("Python", python, "python/cpython"),
    ]
    for pin, wheel in runtime.wheels.items():
        sections.append(_section(f"{pin.name} {pin.version}", _licences_in(wheel)))
    return _PAGE.format(
        title=escape(_("Licences")),
        introduction=escape(_("This site includes the software below, each under its own terms.")),
        sections="\n".join(sections),
    ).encode()


def _section(title: str, licences: list[bytes], github: str = "") -> str:
    """One package's licences, with a link to its source if its path on GitHub is given."""
    source = f"https://github.com/{github}"
    link = f'<p>{escape(_("Source code:"))} <a href="{source}">{source}</a></p>' if github else ""
    texts = "".join(f"<pre>{escape(text.decode(errors='replace'))}</pre>" for text in licences)
    return f"<details><summary>{escape(title)}</summary>{link}{texts}</details>"


def _licences_in(wheel: bytes) -> list[bytes]:
    with zipfile.ZipFile(io.BytesIO(wheel)) as archive:
        names = [name for name in archive.namelist() if _LICENCE_FILE.search(name)]
        # The package's own licence lies nearest the top, and comes before those of its parts.
        names.sort(key=lambda name: (".dist-info/" not in name, name.count("/"), name))
        return list(dict.fromkeys(archive.read(name) for name in names))
