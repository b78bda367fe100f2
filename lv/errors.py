"""The one kind of error that users are meant to see."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from lv.i18n import _

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)  # a full disk, a quota, `ulimit -f`


class LvError(ValueError):
    """Bad input. The message names the cause and the remedy."""


@contextmanager
def missing_package(packages: str) -> Iterator[None]:
    """Turn the import of a module that is not installed into advice to install `packages`."""
    try:
        yield None
    except ModuleNotFoundError as error:
        problem = _("This needs {name}. Install it with: python3 -m pip install {packages}")
        raise LvError(problem.format(name=error.name, packages=packages)) from None
