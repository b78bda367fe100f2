"""Finding and running Node, npm and pip."""

import sys
from types import SimpleNamespace

import pytest

from lv.errors import LvError
from lv.site import node, programs
from lv.site.cache import open_cache


@pytest.mark.parametrize(("platform", "found"), [("win32", "b/npm.cmd"), ("linux", "a/npm")])
def test_windows_is_not_given_the_script_for_unix(platform, found, tmp_path, monkeypatch):
    """Here `which` matches a bare name, as that of Python 3.12.0 does on Windows."""
    for name in ("a/npm", "b/npm", "b/npm.cmd", "c/npm.exe"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch(0o755)
    monkeypatch.setenv("PATH", ":".join(str(tmp_path / folder) for folder in "abc"))
    monkeypatch.setattr(programs, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(node, "_system_node", lambda: "node")
    assert node.npm_command(None) == [str(tmp_path / found)]


@pytest.mark.parametrize(
    ("free", "kind", "words"),
    [(0, LvError, "Set LV_CACHE .* 400 MB free"), (10**9, programs.ProgramError, "ENOSPC")],
)
def test_the_cache_is_blamed_only_if_its_disk_is_full(free, kind, words, tmp_path, monkeypatch):
    monkeypatch.setenv("LV_CACHE", str(tmp_path))
    monkeypatch.setattr("shutil.disk_usage", lambda _folder: SimpleNamespace(free=free))
    with pytest.raises(kind, match=words), open_cache():
        programs.run([sys.executable, "-c", "raise SystemExit('ENOSPC: no space left')"], tmp_path)
