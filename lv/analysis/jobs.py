"""Long computations as generators that yield often, so that the page can go on drawing."""

from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")
Job = Generator[None, None, T]


def finish(job: Generator[object, None, T]) -> T:
    """Run a job to its end."""
    while True:
        try:
            next(job)
        except StopIteration as done:
            result: T = done.value
            return result
