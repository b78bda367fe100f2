"""Building when the package that carries numpy has gone from the index."""

import os
import shlex
import shutil
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from lv.cli import main
from lv.cli.retyping import command_line
from lv.site import OFFICIAL_WHEELS
from serving import running


@pytest.fixture
def asked(monkeypatch):
    """The paths that pip asks of an index which has nothing, and is its only one."""
    paths = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            paths.append(self.path)
            self.send_error(404)

        def log_message(self, *_):
            pass

    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    with running(ThreadingHTTPServer(("127.0.0.1", 0), Handler)) as server:
        monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
        monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{server.server_port}/simple")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield paths


def test_the_build_goes_on_and_gives_the_remedy(cache, asked, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("urllib.request.urlopen", lambda url, **_: pytest.fail(f"asked {url}"))
    shutil.move(next(cache.glob("downloads/numpy-*")), tmp_path)
    page = tmp_path / "my class.html"
    arguments = ["build", "--single-file", str(page)]

    assert main(arguments) == 0
    said = capsys.readouterr().err
    assert asked == ["/simple/open-webui/"]
    assert "pip could not download open-webui" in said
    assert "these are off: fits, saved figures and the Python tab" in said
    assert command_line([*arguments, "--wheels-from", OFFICIAL_WHEELS]) in said
    assert b"pyodide/python_calamine-" in page.read_bytes()
    assert b"pyodide/numpy-" not in page.read_bytes()


@pytest.mark.skipif(os.name == "nt", reason="Windows quotes differently")
@pytest.mark.parametrize(
    ("script", "start"), [("/my env/lv", ["/my env/lv"]), ("lv/__main__.py", ["py3", "-m", "lv"])]
)
def test_the_remedy_starts_lv_as_the_user_did(script, start, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script])
    monkeypatch.setattr(sys, "orig_argv", ["py3"])
    assert shlex.split(command_line(["--out", "Ann (Staff)"])) == [*start, "--out", "Ann (Staff)"]
