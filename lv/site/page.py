"""Fill in index.html: the styles, the first paint, and the list of what the loader fetches."""

import json
from collections.abc import Mapping

from lv.site.sources import root_file, stylesheet
from lv.web.views.shell import first_paint


def index_page(files: Mapping[str, bytes]) -> bytes:
    """The page for a site that consists of these files."""
    sizes = {name: len(data) for name, data in files.items() if _needed_to_start(name)}
    parts = {
        "<!--lv:style-->": f"<style>\n{stylesheet()}</style>",
        "<!--lv:sizes-->": (
            f'<script type="application/json" id="loader-sizes">{json.dumps(sizes)}</script>'
        ),
        "<!--lv:page-->": first_paint(),
    }
    page = root_file("index.html").decode()
    for marker, html in parts.items():
        before, after = page.split(marker)
        page = before + html + after
    return page.encode()


def _needed_to_start(name: str) -> bool:
    # PyScript's own modules are left out: importing them starts it.
    is_interpreter = name.startswith("pyodide/") and not name.endswith(".whl")
    return is_interpreter or name in ("pyscript.toml", "lv.zip")
