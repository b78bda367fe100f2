"""What every benchmark uses: a server, a browser, and a row of results."""

import os
import shutil
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from lv.site import SiteServer

Verdict = bool | Literal["unsure"]
PAGES = Path(__file__).parent / "pages"
NODE_MODULES = Path(__file__).parents[1] / "node_modules"
VIEWPORT = {"width": 1366, "height": 768}
TIMEOUT_MS = 300_000
_BROWSER_NAMES = ("chromium", "google-chrome", "chromium-browser")


class Row(NamedTuple):
    """One line of the report. `met` is None where there is no target."""

    what: str
    measured: str
    baseline: str = ""
    target: str = ""
    met: Verdict | None = None


def launch_options(*, shell: bool = False) -> dict[str, Any]:
    """For Playwright: LV_CHROMIUM, or else a Chromium on the PATH, or else its own.

    With `shell`, the headless shell comes first among those on the PATH.
    """
    names = ("chromium-headless-shell",) * shell + _BROWSER_NAMES
    found = filter(None, [os.environ.get("LV_CHROMIUM"), *map(shutil.which, names)])
    return {"executable_path": next(found, None), "args": ["--disable-gpu", "--disable-quic"]}


@contextmanager
def serving(files: Mapping[str, bytes]) -> Iterator[str]:
    """The address of these files on loopback."""
    with SiteServer("127.0.0.1", 0) as server:
        server.publish(files)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server.url
        finally:
            server.shutdown()


@dataclass
class Bench:
    """The built site, and a browser."""

    playwright: Any
    browser: Any
    files: Mapping[str, bytes]
    url: str
    quick: bool = False  # whether to take fewer turns

    @contextmanager
    def page(self, url: str) -> Iterator[Any]:
        """A page in a fresh profile, with `probe.js` in it. Any error in it ends the benchmark."""
        errors: list[str] = []
        with self.browser.new_context(viewport=VIEWPORT, service_workers="block") as context:
            page = context.new_page()
            page.set_default_timeout(TIMEOUT_MS)
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.add_init_script(path=PAGES / "probe.js")
            page.goto(url)
            yield page
        if errors:
            raise RuntimeError(errors[0])

    @contextmanager
    def simulator(self, fragment: str = "") -> Iterator[Any]:
        """The simulator, ready and idle."""
        with self.page(f"{self.url}#{fragment}") as page:
            page.wait_for_selector("html[data-lv=ready]", state="attached")
            page.evaluate("probe.idle()")
            yield page
