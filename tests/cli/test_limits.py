"""Too many files, a full disk, and a computer on which wasmtime cannot start."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from lv.cli import collect_command

ROOT = Path(__file__).parents[2]
SWEEP = "sweep holling --preset stable --vary K=1:20:3 --vary h=0:0.2:2 --json"
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and Linux's limits")

ULIMIT = "import resource; resource.setrlimit(resource.RLIMIT_AS, ({} << 10,) * 2)"
# Leaves this many megabytes of addresses free, under a limit that looks generous.
ROOM = """
import mmap, resource, lv.cli.experiment_commands, lv.compiler.wasmtime_host
ballast = mmap.mmap(-1, 4 << 30, mmap.MAP_PRIVATE, prot=0)
taken = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (taken + ({} << 20),) * 2)
"""


def afresh(line, before="", stdout=subprocess.PIPE):
    """Run a command in a new Python, after some code."""
    code = f"{before}\nimport sys, lv.cli\nsys.exit(lv.cli.main())"
    # One arena, or malloc would reserve more addresses for each thread.
    environment = os.environ | {"PYTHONUNBUFFERED": "", "MALLOC_ARENA_MAX": "1"}
    options = {"cwd": ROOT, "env": environment, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", code, *line.split()]
    return subprocess.run(command, stdout=stdout, check=False, **options)


@pytest.mark.parametrize(
    ("before", "note"),
    [
        ("import platform; platform.machine = lambda: 'riscv64'", "wasmtime cannot start here"),
        pytest.param(ROOM.format(200), "wasmtime cannot start here", marks=linux),
        pytest.param(ULIMIT.format(400_000), "wasmtime cannot start here", marks=linux),
        ("import sys; sys.modules['wasmtime'] = None", "pip install wasmtime"),
    ],
    ids=["another processor", "no room", "low limit", "not installed"],
)
def test_without_wasmtime_the_numbers_are_the_same(command, before, note):
    done = afresh(SWEEP, before)
    assert (done.returncode, done.stdout) == (0, command(SWEEP).out)
    (line,) = done.stderr.splitlines()
    assert note in line


@linux
def test_wasmtime_starts_under_a_limit_of_four_gigabytes(command):
    done = afresh(SWEEP, ULIMIT.format(4_000_000))
    assert (done.returncode, done.stderr, done.stdout) == (0, "", command(SWEEP).out)


@linux
def test_threads_take_turns_where_there_is_room_for_one_store(command):
    line = SWEEP.replace(":3", ":12").replace(":2 ", ":12 ")
    # Four threads, and a store that wears out after each call.
    crowd = "import os; os.cpu_count = lambda: 4; lv.compiler.wasmtime_host._MODULES_IN_A_STORE = 0"
    done = afresh(line, ROOM.format(500) + crowd)
    assert (done.returncode, done.stderr, done.stdout) == (0, "", command(line).out)


@linux
@pytest.mark.parametrize("line", ["run classic", "run classic --until 0.1", "run --help"])
def test_output_to_a_full_disk_gives_one_message(line):
    with Path("/dev/full").open("w") as full:
        done = afresh(line, stdout=full)
    (message,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert message.startswith("lv: Cannot write the output (No space left on device).")


@linux
def test_a_figure_on_a_full_disk_gives_one_message(command, tmp_path):
    (tmp_path / "a.svg").symlink_to("/dev/full")
    done = command(f"plot classic --until 1 --out {tmp_path}/a.svg")
    (message,) = done.err.splitlines()
    assert done.code == 2
    assert "a.svg: No space left on device. Free some space" in message


def test_too_many_sheets_are_refused_before_any_is_read(command, tmp_path, monkeypatch):
    for k in range(2001):
        (tmp_path / f"{k}.html").touch()
    monkeypatch.setattr(collect_command, "read_file", lambda *_: pytest.fail("it read a file"))
    done = command(f"collect '{tmp_path}'")
    assert done.code == 2
    assert "more than 2,000 sheets" in done.err


def test_a_huge_tree_is_refused_unless_it_is_hidden(command, tmp_path, monkeypatch):
    monkeypatch.setattr("lv.lessons.submissions.MAX_ENTRIES", 20)
    (tmp_path / "sheet.html").touch()
    for k in range(11):
        (tmp_path / f".git/{k}/empty").mkdir(parents=True)
    assert command(f"collect '{tmp_path}'").code == 0
    (tmp_path / ".git").rename(tmp_path / "git")
    done = command(f"collect '{tmp_path}'")
    assert done.code == 2
    assert "more than 20 files and folders" in done.err
