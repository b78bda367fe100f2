"""`lv serve` with nothing but Python: from a clone, from a wheel, and from a git URL."""

import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path
from urllib.request import urlopen

import pytest

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.usefixtures("cache")


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def clone(tmp_path):
    """The files that git would commit, including changes not yet committed."""
    # Listed against an empty repository, so that a source archive can be tested too.
    run("git", "init", "--bare", "empty.git", cwd=tmp_path)
    git = ["git", "--git-dir", tmp_path / "empty.git", "--work-tree", ROOT]
    for name in run(*git, "ls-files", "-zo", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (tmp_path / "clone" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, tmp_path / "clone" / name)
    return tmp_path / "clone"


@pytest.fixture
def programs(tmp_path):
    """The folder of programs in an empty virtual environment."""
    venv.create(tmp_path / "env", symlinks=os.name != "nt")
    return tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")


def install(requirement, programs):
    pip = [sys.executable, "-m", "pip", "--python", programs.parent]
    run(*pip, "install", "--no-compile", requirement, cwd=programs)


def assert_serves(expected, *lv, cwd):
    command = [*lv, "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, cwd=cwd, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            for name in expected.keys() - {".lv-site"}:
                with urlopen(url + name) as response:
                    same = response.read() == expected[name]
                assert same, f"{name} differs from the checkout's"
        finally:
            server.kill()


def test_from_a_bare_clone_with_crlf_in_an_awkward_folder(clone, programs, built_files):
    clone = clone.rename(clone.with_name("Zoë (Staff) [2]"))
    for path in clone.rglob("*"):
        if path.is_file() and b"\0" not in path.read_bytes():  # git leaves binary files alone
            path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert_serves(built_files, programs / "python", "-m", "lv", cwd=clone)


@pytest.mark.parametrize(
    "command",
    [
        "run classic --until 3 --method accurate",
        "run tests/samples/model-v1.toml --until 3",
        "collect tests/samples/sheet-v2.html tests/samples/lesson-v2.toml",
        "analyse holling --preset stable --json",
        "sweep holling --preset stable --vary K=1:20:3 --vary h=0:0.2:2 --json",
    ],
)
def test_a_bare_clone_computes_the_same_on_the_plain_kernels(command):
    bare = run(sys.executable, "-S", "-m", "lv", *command.split(), cwd=ROOT)  # no site-packages
    assert bare == run(sys.executable, "-m", "lv", *command.split(), cwd=ROOT)


def test_from_a_wheel(clone, programs, built_files, tmp_path):
    run(sys.executable, "-m", "build", "--no-isolation", cwd=clone)
    install(next(clone.glob("dist/*.whl")), programs)
    assert_serves(built_files, programs / "lv", cwd=tmp_path)
    check = "from lv.compiler.runtime import compiled; print(compiled())"
    assert run(programs / "python", "-c", check, cwd=tmp_path) == "True\n"


def test_from_a_git_url(clone, programs, built_files, tmp_path):
    settings = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message=Test"]):
        run("git", *settings, *command, cwd=clone)
    install(f"git+{clone.as_uri()}", programs)
    assert_serves(built_files, programs / "lv", cwd=tmp_path)
