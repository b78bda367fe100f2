"""Storing the hosted site, and moving from one build to the next."""

from functools import partialmethod

import pytest
from playwright.sync_api import expect

from driving import WORKER_TIMEOUT, press, readout, saved
from lv.site import SiteServer
from serving import running
from site_parts import parts, paths, rebuilt

STORED = """async () => {
    const cache = await caches.open((await caches.keys())[0]);
    return (await cache.keys()).map(request => new URL(request.url).pathname);
}"""
NO_STORAGE = """
    const forbid = { get() { throw new DOMException("", "SecurityError"); }, configurable: true };
    for (const name of ["caches", "indexedDB", "localStorage", "sessionStorage"]) {
        Object.defineProperty(window, name, forbid);
    }
    // As on plain http.
    delete Navigator.prototype.serviceWorker;
    delete Navigator.prototype.locks;
"""


class Host:
    """Like GitHub Pages: a sub-path, only the latest build, and ten minutes of HTTP caching."""

    def __init__(self):
        self.server = SiteServer("127.0.0.1", 0)
        self.url = self.server.url + "lv/"

        class Caching(self.server.RequestHandlerClass):
            def send_header(self, name, value):
                super().send_header(name, "max-age=600" if name == "Cache-Control" else value)

        self.server.RequestHandlerClass = Caching

    def deploy(self, files):
        self.server.publish({f"lv/{name}": data for name, data in files.items()})

    def disconnect(self, page):
        self.deploy({})
        page.context.set_offline(True)
        forget_http_cache(page)


@pytest.fixture
def host(built_files):
    host = Host()
    host.deploy(built_files)
    with running(host.server):
        yield host


@pytest.fixture(scope="module")
def next_build(built_files):
    files = parts(built_files)
    return rebuilt(built_files, files | {"bridge.js": files["bridge.js"] + b"window.next = true;"})


def forget_http_cache(page):
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")


def wait_for_store(page, state):
    expect(page.locator("#offline")).to_have_attribute("data-state", state, timeout=WORKER_TIMEOUT)


def stored(page):
    return {path.removeprefix("/lv/") for path in page.evaluate(STORED)}


def fit(page):
    press(page, "Hare and lynx")
    press(page, "Fit")
    expect(page.get_by_role("row", name="α 0.4812")).to_be_visible(timeout=WORKER_TIMEOUT)


def test_offline_after_one_visit_and_then_with_everything(
    whole_browser, open_page, host, built_files, problems, monkeypatch
):
    # The headless shell finds no obstacle to installing anything.
    page = open_page("tool=data", url=host.url, service_workers="allow", within=whole_browser)
    wait_for_store(page, "light")
    wheels = {path for path in built_files if ".whl" in path}
    assert stored(page) == {"", *paths(built_files).values()} - wheels
    devtools = page.context.new_cdp_session(page)
    obstacles = devtools.send("Page.getInstallabilityErrors")["installabilityErrors"]
    assert {obstacle["errorId"] for obstacle in obstacles} <= {"in-incognito"}
    assert devtools.send("Page.getAppManifest")["manifest"]["startUrl"] == host.url

    host.disconnect(page)
    page.reload()
    wait_for_store(page, "light")
    press(page, "Play")
    expect(readout(page, "t")).not_to_have_text("0.00")
    press(page, "Pause")
    table = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"t,K\xfche\n1,5\n2,9\n3,4"}
    page.locator("#tool input[type=file]").set_input_files(table)
    expect(page.locator("#tool")).to_contain_text("it has “Kühe”")
    page.wait_for_url("**data=own**")
    page.reload()
    expect(page.locator("#tool")).to_contain_text("it has “Kühe”")
    assert not problems

    # The network is back, but a filter refuses the site, or its course has been removed.
    page.context.set_offline(False)
    for status in (403, 404):
        with monkeypatch.context() as patch:
            handler = host.server.RequestHandlerClass
            patch.setattr(handler, "do_GET", partialmethod(handler.send_error, status))
            page.reload()
            wait_for_store(page, "light")
    host.disconnect(page)
    press(page, "Hare and lynx")
    press(page, "Fit")
    expect(page.get_by_role("alert")).to_contain_text("Store everything", timeout=WORKER_TIMEOUT)
    problems[:] = [problem for problem in problems if "numpy" not in problem]

    # A web filter's notice is not kept in place of a file.
    host.deploy(built_files | {max(wheels): b"<h1>Blocked</h1>"})
    page.context.set_offline(False)
    page.get_by_text("Options", exact=True).click()
    page.locator("#offline-store").click()
    wait_for_store(page, "failed")
    assert wheels - stored(page) == {max(wheels)}

    host.deploy(built_files)
    page.locator("#offline-store").click()
    expect(page.locator("#offline-status")).to_contain_text("Everything is stored")
    assert wheels <= stored(page)
    host.disconnect(page)
    page.get_by_text("Options", exact=True).click()
    fit(page)
    problems[:] = [problem for problem in problems if max(wheels) not in problem]


def test_an_update_leaves_an_open_tab_its_own_build(open_page, host, built_files, next_build):
    old = open_page("tool=data", url=host.url, service_workers="allow")
    wait_for_store(old, "light")
    old.evaluate("window.undisturbed = true")

    host.deploy(next_build)
    new = old.context.new_page()
    new.goto(host.url)  # while the HTTP cache still holds the old page
    wait_for_store(new, "light")
    assert new.evaluate("window.next")

    forget_http_cache(old)
    old.bring_to_front()
    fit(old)
    assert old.evaluate("window.undisturbed && !window.next")

    old.close()
    host.disconnect(new)
    new.reload()
    wait_for_store(new, "light")
    assert new.evaluate("window.next")
    assert paths(built_files)["lv.zip"] not in stored(new)


def test_without_storage_it_runs_and_tells_of_an_update(
    open_page, host, built_files, next_build, problems
):
    page = open_page("tool=data", url=host.url, init_script=NO_STORAGE)
    wait_for_store(page, "unavailable")
    page.get_by_text("Options", exact=True).click()
    expect(page.locator("#offline-store")).to_be_hidden()
    download = saved(page, page.get_by_role("link", name="Download for offline use"))
    assert len(download) == len(built_files["lv-offline.html"])
    page.get_by_text("Options", exact=True).click()

    host.deploy(next_build)
    press(page, "Hare and lynx")
    press(page, "Fit")
    expect(page.get_by_role("alert")).to_contain_text("This site has been updated. Reload")
    problems[:] = [problem for problem in problems if "worker.js" not in problem]


def test_another_program_on_the_port_gets_its_own_page_and_is_rid_of_lv(open_page, host):
    page = open_page(url=host.url, service_workers="allow")
    expect(page.locator("#offline")).to_have_attribute("data-state", "light")

    def other_program(handler):
        handler.send_response(200)
        handler.send_header("Content-Type", "text/html")
        handler.send_header("Content-Length", "13")
        handler.end_headers()
        handler.wfile.write(b"Other program")

    host.server.RequestHandlerClass.do_GET = other_program
    other = page.context.new_page()
    other.goto(host.url)
    expect(other.locator("body")).to_contain_text("Other program")
    left = """async () => {
        const remains = async () =>
            await navigator.serviceWorker.getRegistration() || (await caches.keys())[0];
        for (let i = 0; i < 300 && await remains(); i++) await new Promise(r => setTimeout(r, 50));
        return Boolean(await remains());
    }"""
    assert not other.evaluate(left)
