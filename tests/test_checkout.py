"""What a new clone meets: an old Python, git's autocrlf, and PyPI's names."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def run(*command, cwd=ROOT, **environment):
    options = {"cwd": cwd, "env": os.environ | environment, "capture_output": True, "text": True}
    return subprocess.run(command, check=False, **options)


@pytest.fixture
def old_python(tmp_path):
    """The environment in which every Python says that it is 3.9."""
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.version_info = (3, 9, 6)")
    return {"PYTHONPATH": str(tmp_path)}


def assert_asks_for_a_newer_python(done):
    assert done.returncode == 1
    assert done.stderr.startswith("lv needs Python 3.11 or later, and this is Python 3.9.\n")
    assert "python.org" in done.stderr


@pytest.mark.parametrize("arguments", [["-m", "lv", "serve", "--help"], ["-c", "import lv"]])
def test_an_old_python_is_told_what_to_get(old_python, arguments):
    assert_asks_for_a_newer_python(run(sys.executable, *arguments, **old_python))


@pytest.mark.skipif(os.name == "nt", reason="needs symbolic links")
def test_the_test_script_installs_nothing_with_an_old_python(old_python, tmp_path):
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    for folder in ("lv", "bin"):
        (tmp_path / folder).mkdir()
    shutil.copy(ROOT / "lv/python_version.py", tmp_path / "lv")
    (tmp_path / "bin/python3").symlink_to(sys.executable)
    (tmp_path / "bin/dirname").symlink_to(shutil.which("dirname"))
    environment = old_python | {"PATH": str(tmp_path / "bin")}
    done = run(shutil.which("bash"), "scripts/test", cwd=tmp_path, **environment)
    assert_asks_for_a_newer_python(done)
    assert not (tmp_path / ".venv").exists()


@pytest.mark.skipif(os.name == "nt", reason="needs symbolic links")
def test_ci_fails_without_both_the_oldest_and_the_newest_python(tmp_path):
    for folder in ("scripts", ".ci"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    programs = tmp_path / ".venv/bin"
    for folder in (programs, tmp_path / "lv"):
        folder.mkdir(parents=True)
    shutil.copy(ROOT / "lv/python_version.py", tmp_path / "lv")
    (programs / "python").symlink_to(sys.executable)
    for name in ("bash", "dirname"):
        (programs / name).symlink_to(shutil.which(name))
    done = run(".ci/run", cwd=tmp_path, PATH=str(programs), CI="")
    assert done.returncode == 1
    assert done.stderr.endswith(" or micromamba on the PATH.\n")


def test_autocrlf_leaves_the_line_ends_alone(tmp_path):
    shutil.copy(ROOT / ".gitattributes", tmp_path)
    shutil.copy(ROOT / "scripts/test", tmp_path)
    for command in ("init", "add test", "checkout-index --all --prefix=out/"):
        assert (
            run("git", "-c", "core.autocrlf=true", *command.split(), cwd=tmp_path).returncode == 0
        )
    assert b"\r" not in (tmp_path / "out/test").read_bytes()


def test_nothing_installs_the_other_project_named_lv():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = [name for extra in project["optional-dependencies"].values() for name in extra]
    assert project["name"] == "lotka-volterra-lab"
    assert [name for name in wanted if "[" in name] == ["lotka-volterra-lab[lab]"]
    assert list(project["scripts"]) == ["lv"]
