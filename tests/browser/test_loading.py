"""Starting the page, and each way in which that can fail."""

import gzip
from pathlib import Path

import pytest
from playwright.sync_api import expect

from serving import serving
from site_parts import parts, paths, rebuilt, with_module

SOURCE_PAGE = Path(__file__).parents[2] / "index.html"
WASM = "pyodide/pyodide.asm.wasm"
SNAPSHOT = "snapshot.bin"
SLOW = 90_000


def wait_for_state(page):
    page.wait_for_selector("html:not([data-lv=loading])", state="attached", timeout=SLOW)
    return page.get_attribute("html", "data-lv")


def assert_fails_saying(page, *texts):
    assert wait_for_state(page) == "failed"
    expect(page.locator("#loader [data-t]:visible")).to_have_count(1)
    expect(page.locator("#loader progress")).to_be_hidden()
    for text in texts:
        assert text in page.inner_text("#loader")


def with_main(files, source):
    return with_module(files, "lv/web/main.py", source)


def test_it_starts_fetching_each_file_once_and_no_archive(open_page):
    page = open_page()
    fetched = page.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)")
    assert any(url.endswith(".wasm") for url in fetched)
    assert len(fetched) == len(set(fetched))
    assert not [url for url in fetched if url.endswith(".zip")]
    assert page.get_attribute("html", "data-start") == "snapshot"


def test_python_starts_on_the_main_stack(open_page):
    """On a stack that can be suspended, Chromium's memory sampler crashes the tab."""
    count = """{
        const { promising } = WebAssembly;
        window.stacks = 0;
        WebAssembly.promising = f => (...given) => (window.stacks++, promising(f)(...given));
    }"""
    page = open_page(init_script=count)
    assert page.evaluate("stacks") == 0
    page.add_script_tag(content="import js; js.document.title = 'async'", type="py")
    page.wait_for_function("document.title == 'async' && stacks > 0")


@pytest.mark.parametrize("reachable", [True, False])
def test_the_panels_come_after_the_start_or_at_once_if_they_are_wanted_sooner(
    new_page, site_url, reachable
):
    page, asked = new_page(), []

    def hold_back(route):
        asked.append(route.request.resource_type)
        if route.request.resource_type == "xhr":
            route.continue_() if reachable else route.abort()

    page.route("**/later.bin", hold_back)
    page.goto(site_url)
    assert wait_for_state(page) == "ready"
    page.get_by_role("button", name="Lessons").click()
    if reachable:
        expect(page.locator("#tool")).to_contain_text("Why predators and prey cycle")
        assert asked == ["fetch", "xhr"]
    else:
        expect(page.get_by_role("alert")).to_contain_text("This panel could not be fetched.")


def test_the_layout_and_a_bar_of_bytes_show_while_python_loads(new_page, site_url, built_files):
    page = new_page()
    held, wasm = [], parts(built_files)[WASM]
    page.route("**/*.wasm", lambda route: held.append(route))  # noqa: PLW0108
    page.goto(site_url)
    bar = page.locator("#loader progress")
    remaining = "size => (bar => bar.max - bar.value == size)(document.querySelector('progress'))"
    page.wait_for_function(remaining, arg=len(wasm), timeout=SLOW)
    expect(bar).to_be_visible()
    expect(page.locator("#app")).to_be_attached()
    assert page.get_attribute("html", "data-lv") == "loading"

    # A server that does not know the type of WebAssembly is no obstacle.
    held[0].fulfill(body=wasm, content_type="application/octet-stream")
    assert wait_for_state(page) == "ready"
    page.wait_for_function(remaining, arg=0)


@pytest.mark.parametrize("missing", [WASM, "lv.zip", "loader.js", "pyscript/core.js"])
def test_a_missing_file(new_page, built_files, missing):
    page = new_page()
    path = paths(built_files)[missing]
    # lv.zip is needed only where the snapshot has failed.
    gone = (path, paths(built_files)[SNAPSHOT])
    with serving({name: data for name, data in built_files.items() if name not in gone}) as url:
        page.goto(url)
        assert_fails_saying(page, "reload the page", Path(missing).name)


@pytest.mark.parametrize(
    ("damaged", "detail"),
    [(WASM, "WebAssembly"), ("pyodide/python_stdlib.zip", "exit"), ("pyscript.toml", "toml")],
)
def test_a_file_replaced_by_a_web_filter(new_page, built_files, damaged, detail):
    page = new_page()
    blocked = {paths(built_files)[name]: b"<h1>Blocked</h1>" for name in (damaged, SNAPSHOT)}
    with serving(built_files | blocked) as url:
        page.goto(url)
        assert_fails_saying(page, "reload the page", detail)


def with_a_byte_changed(data, place):
    return data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]


def of_another_pyodide(snapshot):
    place_of_build_id = 40
    return gzip.compress(with_a_byte_changed(gzip.decompress(snapshot), place_of_build_id), 1)


@pytest.mark.parametrize(
    "spoil",
    [None, lambda snapshot: with_a_byte_changed(snapshot, 1_000_000), of_another_pyodide],
    ids=["missing", "damaged", "refused"],
)
def test_it_starts_in_the_ordinary_way_if_the_snapshot_is(new_page, built_files, spoil):
    page, files = new_page(), dict(built_files)
    path = paths(files)[SNAPSHOT]
    snapshot = files.pop(path)
    with serving(files | ({path: spoil(snapshot)} if spoil else {})) as url:
        page.goto(url)
        assert wait_for_state(page) == "ready"
    assert page.get_attribute("html", "data-start") == "ordinary"
    page.wait_for_function("(bar => bar.value == bar.max)(document.querySelector('progress'))")


def test_a_restored_python_has_its_own_chance_and_the_whole_library(open_page, problems):
    script = """
import colorsys, random
from pyscript import document
document.title = f"{colorsys.rgb_to_hsv(1, 0, 0)} {random.random()}"
"""
    titles = set()
    for page in (open_page(), open_page()):
        page.add_script_tag(content=script, type="py")
        page.wait_for_function("document.title.startsWith('(0.0, 1.0, 1)')")
        titles.add(page.title())
    assert len(titles) == 2
    assert len(problems) == 2
    problems[:] = [problem for problem in problems if "python_stdlib.zip" not in problem]


def test_an_exception_in_start(new_page, built_files):
    page = new_page()
    with serving(with_main(built_files, "def start(): raise KeyError('oops')")) as url:
        page.goto(url)
        assert_fails_saying(page, "reload the page", "KeyError: 'oops'")
    assert "Traceback" not in page.inner_text("body")


def test_no_webassembly(new_page, site_url):
    page = new_page()
    page.add_init_script("delete globalThis.WebAssembly")
    page.goto(site_url)
    assert_fails_saying(page, "needs WebAssembly")


def test_the_loader_speaks_the_language_of_the_link_or_the_browser(
    new_page, built_files, monkeypatch
):
    catalogues = {"en": {}, "eo": {"Loading Python…": "Ŝargas </script> Pitonon…"}}
    monkeypatch.setattr("lv.i18n.LANGUAGES", catalogues)
    monkeypatch.setattr("lv.i18n.translated", lambda text, code: catalogues[code].get(text, text))
    with serving(rebuilt(built_files, parts(built_files))) as url:
        for locale, fragment, spoken in [
            ("eo-001", "", "eo"),
            ("eo-001", "#lang=en", "en"),
            ("eo-001", "#lang=constructor", "eo"),
            ("fr-FR", "#model=sir&lang=eo", "eo"),
            ("fr-FR", "#slang=eo", "en"),
        ]:
            page = new_page(locale=locale)
            page.route("**/loader.js", lambda route: route.abort())
            page.goto(url + fragment)
            label = page.locator("#loader-label")
            assert label.evaluate("label => label.closest('[lang]').lang") == spoken
            expect(label).to_have_text(catalogues[spoken].get("Loading Python…", "Loading Python…"))


def test_no_javascript(new_page, site_url):
    page = new_page(java_script_enabled=False)
    page.goto(site_url)
    expect(page.locator("#loader noscript p")).to_be_visible()
    expect(page.locator("#loader progress")).to_be_hidden()


def test_opening_the_folder(new_page, built_site):
    page = new_page()
    for file in (built_site / "index.html", SOURCE_PAGE):
        page.goto(file.as_uri())
        assert_fails_saying(
            page, "straight from a folder", "lv-offline.html", "python3 -m lv serve"
        )


def test_serving_the_unbuilt_source(new_page):
    page = new_page()
    names = "index.html", "lv/web/static/inline/checks.js"
    with serving({name: (SOURCE_PAGE.parent / name).read_bytes() for name in names}) as url:
        page.goto(url)
        assert_fails_saying(page, "has not been built", "python3 -m lv serve")
