"""Long computations as generators that yield often, so that the page can go on drawing."""

from collections.abc import Callable, Generator
from typing import TypeVar

T = TypeVar("T")
Old = TypeVar("Old")
New = TypeVar("New")
Job = Generator[None, None, T]


def finish(job: Generator[object, None, T]) -> T:
    """Run a job to its end."""
    while True:
        try:
            next(job)
        except StopIteration as done:
            result: T = done.value
            return result


def relay(job: Generator[Old, None, T], report: Callable[[Old], New]) -> Generator[New, None, T]:
    """Run a job inside another, which reports its progress in its own terms."""
    while True:
        try:
            yield report(next(job))
        except StopIteration as done:
            result: T = done.value
            return result
