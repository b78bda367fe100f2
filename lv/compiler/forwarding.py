"""Store-to-load forwarding: what a hot kernel has just put in a vector is read from a register.

Every store still goes to memory, so forgetting a fact is always safe. Each stage of a method waits
for the one before, and a trip through memory takes longer than a small model's arithmetic.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

# The fields and indices that lead from a hot kernel's record to something in it. A record owns its
# vectors, so two paths never lead to the same memory.
Path = tuple[str | int, ...]


class Value(NamedTuple):
    """Instructions that leave one value on the stack, and that value's type as it is annotated."""

    kind: Any
    code: bytes
    path: Path | None = None  # to a record or a vector, where it is known


class Facts:
    """What is known at the point that the translation has reached, whichever way led there."""

    def __init__(self) -> None:
        self.variables: dict[bytes, Value] = {}  # by number
        self.entries: dict[Path, Value] = {}  # the variables that hold copies of entries
        self.formulas: set[Path | None] = set()  # that have been called

    def forget(self, owner: Path | None = None) -> None:
        """Drop the entries of a vector or a record, or of all if it is not known which."""
        start = owner or ()
        self.entries = {k: v for k, v in self.entries.items() if k[: len(start)] != start}

    @contextmanager
    def perhaps(self, *, uncertain: bool = True) -> Iterator[None]:
        """For code that may be skipped, or left early: only what it never touches stays known."""
        variables, entries = dict(self.variables), dict(self.entries)
        yield
        if uncertain:
            self.variables = {k: v for k, v in variables.items() if self.variables.get(k) is v}
            self.entries = {k: v for k, v in entries.items() if self.entries.get(k) is v}
