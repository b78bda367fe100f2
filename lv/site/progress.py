"""Tell the user what set-up is doing, on stderr, and why it failed."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from lv.errors import LvError
from lv.i18n import _

_WIDTH = 40  # columns that each counter is padded to, so that it covers the last one


def announce(text: str) -> None:
    """Print a line about the step that set-up has reached."""
    print(text, file=sys.stderr, flush=True)


def show_bytes(done: int, total: int) -> None:
    """Rewrite the counter in place. A log file gets only the announcements."""
    if total and sys.stderr.isatty():
        done_mb, total_mb = f"{min(done, total) / 1e6:.1f}", f"{total / 1e6:.1f}"
        _overwrite("  " + _("{done} of {total} MB", done=done_mb, total=total_mb))


def clear_bytes() -> None:
    """Wipe the counter that `show_bytes` drew."""
    if sys.stderr.isatty():
        _overwrite("")


@contextmanager
def reporting(kind: type[Exception], problem: str, **fields: object) -> Iterator[None]:
    """Turn an error of this kind into an LvError: `problem`, with its fields and a {reason}."""
    try:
        yield None
    except kind as error:
        reason = getattr(error, "strerror", None) or error
        raise LvError(problem.format(reason=reason, **fields)) from error


def _overwrite(text: str) -> None:
    print(text.ljust(_WIDTH), end="\r", file=sys.stderr, flush=True)
