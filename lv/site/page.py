"""Fill in index.html: the styles, the first paint, the translations, and where the parts are."""

import html
import json
import re

from lv import i18n
from lv.site.sources import inline_script, root_file, stylesheet
from lv.web.templates.shell import first_paint

_MODULES_FOR_LATER = ("worker.js", "worker-gunzip.js", "pyscript/pyodide_graph")


def fill_page(files: str, last: str = "") -> bytes:
    """index.html with its markers filled in.

    `files` is the markup that defines `lvFiles`. `last` goes after the script that starts the page,
    which therefore need not wait for it.
    """
    page = root_file("index.html").decode()
    parts = {
        "<!--lv:style-->": f"<style>\n{stylesheet()}</style>",
        "<!--lv:language-->": (
            json_script("loader-texts", _translations(page)) + inline_script("language.js")
        ),
        "<!--lv:page-->": first_paint(),
        "<!--lv:files-->": files,
        "<!--lv:start-->": inline_script("start.js") + last,
    }
    return re.sub(r"<!--lv:\w+-->", lambda marker: parts[marker[0]], page).encode()


def describe(name: str, data: bytes) -> dict[str, object]:
    """A part's entry in the loader's list: its size, and whether it is heavy or fetched first."""
    entry: dict[str, object] = {"size": len(data)}
    if is_heavy(name):
        entry["heavy"] = True
    elif name.endswith((".js", ".mjs")) and not name.startswith(_MODULES_FOR_LATER):
        entry["first"] = True
    return entry


def is_heavy(name: str) -> bool:
    """Whether a part is a wheel, which the page can start without."""
    return name.endswith(".whl")


def json_script(element_id: str, value: object) -> str:
    """A value as a JSON script element, escaped so that no text in it can close the element."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    return f'<script type="application/json" id="{element_id}">{text}</script>'


def _translations(page: str) -> dict[str, dict[str, str]]:
    texts = [html.unescape(text) for text in re.findall(r" data-t>([^<]+)<", page)]
    catalogues = {code: i18n.catalogue(code) for code in i18n.LANGUAGES}
    return {
        code: {text: catalogue[text] for text in texts if text in catalogue}
        for code, catalogue in catalogues.items()
    }
