"""Runs the student's own script, in a worker of its own."""

import io
import linecache
import sys
import traceback
import warnings

import matplotlib as mpl
import matplotlib.pyplot as plt

from lv.jobs import Job, Progress

MAX_FIGURES = 12  # so that a loop that opens figures cannot flood the page
_FILE = "script.py"


def run_script(source: str) -> Job[tuple[list[bytes], str]]:
    """Run a script in a fresh namespace. Gives its figures as PNG, and its error if it had one."""
    yield Progress(0.0)
    mpl.use("agg")
    linecache.cache[_FILE] = len(source), None, source.splitlines(keepends=True), _FILE
    figures, error = [], ""
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*non-interactive")
        try:
            try:
                exec(compile(source, _FILE, "exec"), {"__name__": "__main__"})
            finally:
                for number in plt.get_fignums()[:MAX_FIGURES]:
                    image = io.BytesIO()
                    plt.figure(number).savefig(image, format="png", dpi=130)
                    figures.append(image.getvalue())
        except SystemExit:
            pass
        except BaseException as caught:
            own_frames = caught.__traceback__.tb_next if caught.__traceback__ else None
            error = "".join(traceback.format_exception(type(caught), caught, own_frames))
        plt.close("all")
    sys.stdout.flush()
    sys.stderr.flush()
    return figures, error
