"""Run the benchmarks that are named, or all of them, and print a Markdown table."""

import importlib
import os
import platform
import sys

from playwright.sync_api import sync_playwright

from benchmarks.harness import Bench, launch_options, serving
from lv.site import site_files

NAMES = ("start", "frames", "sliders", "engine", "commands", "memory", "space")
_VERDICTS = {True: "yes", False: "**no**", "unsure": "unsure", None: ""}


def main(names: list[str]) -> None:
    """Each benchmark is a module with a `measure` function."""
    if not set(names) <= set(NAMES):
        sys.exit(f"Choose from: {', '.join(NAMES)}.")
    files = site_files()
    with serving(files) as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(**launch_options())
        bench = Bench(playwright, browser, files, url)
        print(
            f"Chromium {browser.version}, {platform.system()} {platform.machine()}, "
            f"{os.cpu_count()} cores\n"
        )
        print("| what | measured | baseline | target | met |\n|---|---|---|---|---|")
        for name in names:
            for *cells, met in importlib.import_module(f"benchmarks.{name}").measure(bench):
                print("|", " | ".join([*cells, _VERDICTS[met]]), "|", flush=True)


main(sys.argv[1:] or list(NAMES))
