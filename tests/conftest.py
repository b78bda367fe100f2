"""Fixtures for every kind of test."""

import gc
import os
import shutil

import pytest

from lv.cli import main
from lv.site.cache import open_cache
from lv.site.locking import locked

# lv's matrices are small, and idle BLAS threads spin on the cores that other tests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """Spare the collector from going through scipy, matplotlib and every test again and again."""
    gc.freeze()


@pytest.fixture(scope="session")
def built_site(tmp_path_factory):
    """The folder that `lv build` wrote, shared by all workers. Do not change it."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent
    folder, done = shared / "site", shared / "site.done"
    with locked(shared / "site.lock"):
        if not done.exists():
            assert main(["build", "--out", str(folder)]) == 0
            done.touch()
    return folder


@pytest.fixture(scope="session")
def built_files(built_site):
    """The same site, as names and bytes."""
    return {
        path.relative_to(built_site).as_posix(): path.read_bytes()
        for path in built_site.rglob("*")
        if path.is_file()
    }


@pytest.fixture
def cache(built_site, tmp_path, monkeypatch):
    """A copy of the user's cache, which building the site has filled. A test may damage it."""
    folder = tmp_path / "Añn (Staff) [1]"  # as awkward as a real home folder
    with open_cache() as users:
        shutil.copytree(users.root, folder, ignore=shutil.ignore_patterns(".lv-lock"))
    monkeypatch.setenv("LV_CACHE", str(folder))
    return folder
