"""Fixtures for every kind of test."""

import os

import pytest

from lv.cli import main
from lv.site.locking import locked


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
