"""A private copy of the user's cache, which tests may damage."""

import shutil

import pytest

from lv.site.cache import open_cache


@pytest.fixture
def cache(built_site, tmp_path, monkeypatch):
    """A complete cache. Building the site first has filled the user's own."""
    folder = tmp_path / "cache"
    with open_cache() as users:
        shutil.copytree(users.root, folder, ignore=shutil.ignore_patterns(".lv-lock"))
    monkeypatch.setenv("LV_CACHE", str(folder))
    return folder


@pytest.fixture
def offline(monkeypatch):
    """Leave pip and npm with nowhere to download from."""
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("npm_config_offline", "true")
    monkeypatch.setenv("npm_config_cache", "empty")
