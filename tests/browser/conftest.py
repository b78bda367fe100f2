"""Real Chromium, and the built site for it to visit."""

import pytest
from playwright.sync_api import sync_playwright

from benchmarks.harness import launch_options
from serving import serving

START_TIMEOUT_MS = 90_000
VIEWPORT = {"width": 1366, "height": 768}


@pytest.fixture(scope="session")
def site_url(built_files):
    """Under a sub-path, as on GitHub Pages, so that an absolute address fails."""
    with serving(built_files, under="school/lv/") as url:
        yield url


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(**launch_options())
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser):
    """Make a blank page in a fresh profile. Nothing is checked; see `open_page`."""
    contexts = []

    def make(**context_options):
        # Storing the site for offline use takes time that few tests need to spend.
        defaults = {"viewport": VIEWPORT, "service_workers": "block"}
        contexts.append(browser.new_context(**defaults | context_options))
        return contexts[-1].new_page()

    yield make
    for context in contexts:
        context.close()


@pytest.fixture
def problems():
    """What `open_page` has seen go wrong. A test takes out whatever it expects."""
    seen = []
    yield seen
    assert not seen, "\n".join(seen)


@pytest.fixture
def open_page(new_page, site_url, problems):
    """Open the simulator, here or at another `url`, and wait until it is ready.

    The test fails if the page logs an error, throws one, or asks for anything outside the site.
    """

    def note_message(message):
        if message.type == "error":
            problems.append(f"console: {message.text} ({message.location['url'][:200]})")

    def open_(fragment="", *, url=site_url, init_script="", **context_options):
        def note_request(request):
            if not request.url.startswith((url, "data:", "blob:")):
                problems.append(f"request outside the site: {request.url}")
            if request.resource_type == "xhr":
                problems.append(f"a module is missing from lv/web/preload.py: {request.url}")

        page = new_page(**context_options)
        page.context.on("console", note_message)
        page.context.on("weberror", lambda event: problems.append(f"uncaught: {event.error}"))
        page.context.on("request", note_request)
        if init_script:
            page.context.add_init_script(init_script)
        page.goto(f"{url}#{fragment.removeprefix('#')}" if fragment else url)
        page.wait_for_selector(
            "html:not([data-lv=loading])", state="attached", timeout=START_TIMEOUT_MS
        )
        assert page.get_attribute("html", "data-lv") == "ready", "\n".join(problems)
        return page

    return open_
