"""Typed lines on their way from text to statements."""

from dataclasses import dataclass, field

from lv.equations.dialects.event_lines import EventLine
from lv.equations.dialects.flavour import Flavour
from lv.equations.dialects.flow_lines import FlowLine
from lv.equations.dialects.xpp import Script
from lv.equations.notes import Note
from lv.equations.tokens import Tokens


@dataclass
class Draft:
    """What each pass reads and changes. Its `lines` are the tokens of one statement each."""

    text: str  # with blanks in place of all that is no statement
    flavour: Flavour
    events: list[EventLine]
    flows: list[FlowLine]
    once: set[tuple[int, int]]  # the line and column of each name that stands before a ~
    script: Script = field(default_factory=Script)
    lines: list[Tokens] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    generations: set[str] = field(default_factory=set)  # whose "rate" is their next generation
    increments: set[str] = field(default_factory=set)  # those of them that were written with Δ

    @property
    def event_formulas(self) -> list[Tokens]:
        """The tokens of each expression in the events."""
        return [p for e in self.events for p in (*e.timing.values(), *(c.right for c in e.changes))]
