"""Long jobs as generators that report how far they are."""

from collections.abc import Generator
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")


class Progress(NamedTuple):
    """The share that is done, and a result so far if there is a new one to show."""

    share: float
    partial: Any = None


# It yields every tenth of a second or so; those are the moments at which it can be cancelled.
Work = Generator[Progress, None, T]
