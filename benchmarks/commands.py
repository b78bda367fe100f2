"""Whole commands on CPython, against the released ones."""

import compileall
import shlex
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import ratio
from benchmarks.harness import Bench, Row
from benchmarks.released import ROOT, released_source

COMMANDS = (
    "run classic --until 20000",
    "run classic --until 20000 --every 7 --method accurate",
    "analyse food-chain",
    "sweep holling --preset stable --vary K=1:40:120",
    "sweep food-chain --vary b1=2:3:120",
    "sweep classic --vary alpha=0.1:2:100 --vary beta=0.001:0.2:100",
    "sweep food-chain --vary b1=2:6:40 --vary d2=0.005:0.05:40",
    "ensemble classic --runs 2000 --seed 1 --until 80",
    "ensemble classic --runs 10000 --seed 1 --until 80 --noise 0.1",
    "ensemble classic --runs 2000 --seed 1 --until 80 --size 100000",
    "fit classic --data hare-lynx",
    "fit classic --data hare-lynx --compare",
)
_TURNS = 5


def _seconds(command: str, folder: Path) -> float:
    start = time.perf_counter()
    arguments = [sys.executable, "-m", "lv", *shlex.split(command)]
    subprocess.run(arguments, cwd=folder, capture_output=True, check=True)
    return time.perf_counter() - start


def measure(_bench: Bench) -> Iterator[Row]:
    """A few turns each, with Python's own start included."""
    with released_source() as released:
        for folder in (ROOT, released):  # as pip does when it installs
            compileall.compile_dir(folder / "lv", quiet=1)
        for command in COMMANDS:
            turns = [(_seconds(command, ROOT), _seconds(command, released)) for _ in range(_TURNS)]
            ours, theirs = zip(*turns, strict=True)
            gain = ratio(theirs, ours)
            yield Row(
                f"`lv {command}`",
                f"{statistics.median(ours):.1f} s, {gain:.1f} times faster",
                f"released: {statistics.median(theirs):.1f} s",
                "no slower",
                gain.at_least(1),
            )
