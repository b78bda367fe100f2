"""The server behind `lv serve`."""

import gzip
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest

from lv.cli import main
from lv.site import SiteServer
from serving import serving

FILES = {"index.html": b"<p>", "a.mjs": b"0", "b.wasm": bytes(1000), "c.whl": b"PK"}


@pytest.fixture(scope="module")
def url():
    with serving(FILES) as address:
        yield address


def get(address, headers=None):
    try:
        response = urlopen(Request(address, headers=headers or {}))
    except HTTPError as error:
        response = error
    with response:
        return response.status, response.headers, response.read()


@pytest.mark.parametrize(
    ("path", "kind"),
    [("?a=b", "text/html"), ("a.mjs", "text/javascript"), ("b.wasm", "application/wasm")],
)
def test_types(url, path, kind):
    assert get(url + path)[1].get_content_type() == kind


def test_gzip_only_when_asked_for_and_useful(url):
    asking = {"Accept-Encoding": "gzip, br"}
    _, headers, body = get(url + "b.wasm", asking)
    assert (headers["Content-Encoding"], gzip.decompress(body)) == ("gzip", FILES["b.wasm"])
    assert get(url + "b.wasm")[2] == FILES["b.wasm"]
    assert get(url + "c.whl", asking)[2] == FILES["c.whl"]


def test_only_an_unchanged_file_is_not_sent_again(url):
    known = {"If-None-Match": get(url)[1]["ETag"]}
    assert get(url, known)[0] == 304
    assert get(url + "a.mjs", known)[0] == 200


def test_nothing_but_the_site_is_served(url):
    assert get(url + "pyproject.toml")[0] == 404


def test_a_busy_port_is_explained(capsys):
    with SiteServer("127.0.0.1", 0) as other:
        port = other.server_address[1]
        assert main(["serve", "--no-browser", "--port", str(port)]) == 2
    assert f"Port {port} is in use" in capsys.readouterr().err


@pytest.mark.parametrize("port", ["-1", "65536", "http"])
def test_a_bad_port_is_explained(port, capsys):
    assert main(["serve", "--port", port]) == 2
    assert "from 0 to 65535" in capsys.readouterr().err
