"""Write out an lv command for the user to paste into their terminal."""

import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path


def command_line(arguments: Sequence[str]) -> str:
    """lv with these arguments, started in the way that this lv was."""
    if Path(sys.argv[0]).stem == "lv":
        program = ["lv" if _on_path(sys.argv[0]) else sys.argv[0]]
    else:
        python = sys.orig_argv[0]
        program = [Path(python).name if _on_path(python) else python, "-m", "lv"]
    quoted = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return quoted([*program, *arguments])


def _on_path(program: str) -> bool:
    """Whether a program would be started by its bare name, with no folder."""
    found = shutil.which(Path(program).name)
    return found is not None and Path(found) == Path(program)
