"""Earlier equations, scripts, drafts and pasted tables, which the user can take down again."""

import operator
from itertools import takewhile
from typing import Literal, NamedTuple

Kind = Literal["equations", "script", "draft", "table"]
MAX_OF_A_KIND, MAX_CHARACTERS = 30, 400_000  # browsers store about five million in all


class Writing(NamedTuple):
    """Something that the user has written."""

    kind: Kind
    text: str


def continues(old: str, new: str) -> bool:
    """Whether most of a text is still there after an edit in one place."""
    ends = map(operator.eq, old, new), map(operator.eq, old[::-1], new[::-1])
    same = sum(sum(takewhile(bool, end)) for end in ends)
    return 2 * min(same, len(new)) >= len(old) - 2


def shelved(shelf: tuple[Writing, ...], new: Writing, edit_of: str = "") -> tuple[Writing, ...]:
    """A shelf with a writing on top. If that is a small edit of one there, it takes its place."""
    if not new.text.strip():
        return shelf
    gone = {new.text, edit_of if continues(edit_of, new.text) else ""}
    kept, size = [new], len(new.text)
    for writing in (w for w in shelf if w.kind == new.kind and w.text not in gone):
        size += len(writing.text)
        if len(kept) < MAX_OF_A_KIND and size <= MAX_CHARACTERS:
            kept.append(writing)
    return (*kept, *(writing for writing in shelf if writing.kind != new.kind))


def earlier(shelf: tuple[Writing, ...], kind: Kind, present: str) -> list[str]:
    """The texts of one kind, the latest first, without the one that is in the box."""
    return [writing.text for writing in shelf if writing.kind == kind and writing.text != present]


def novelty(text: str, usual: str) -> str:
    """The lines by which a text can be told from the usual one."""
    known = set(usual.splitlines())
    return "\n".join(line for line in text.splitlines() if line not in known) or text
