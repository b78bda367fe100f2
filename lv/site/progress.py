"""Tell the user, on stderr, what set-up is doing."""

import sys

from lv.i18n import _

_WIDTH = 40


def announce(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def show_bytes(done: int, total: int) -> None:
    """Rewrite the counter in place. A log file gets only the announcements."""
    if total and sys.stderr.isatty():
        done_mb, total_mb = f"{min(done, total) / 1e6:.1f}", f"{total / 1e6:.1f}"
        _overwrite("  " + _("{done} of {total} MB", done=done_mb, total=total_mb))


def clear_bytes() -> None:
    if sys.stderr.isatty():
        _overwrite("")


def _overwrite(text: str) -> None:
    print(text.ljust(_WIDTH), end="\r", file=sys.stderr, flush=True)
