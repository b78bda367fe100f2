"""What the reader makes of some lines."""

from dataclasses import dataclass, field

from lv.equations.draws import draws_in, is_mark
from lv.equations.entries import RESERVED
from lv.equations.events import Event
from lv.equations.flows import Stated
from lv.equations.notes import Note
from lv.equations.tree import Expr, names_in_order


@dataclass
class ParsedEquations:
    """The rates, definitions, values and starts in some lines, and notes on how they were read."""

    rates: dict[str, Expr] = field(default_factory=dict)  # by species, definitions written out
    definitions: dict[str, Expr] = field(default_factory=dict)  # F = a N
    values: dict[str, float] = field(default_factory=dict)  # a = 0.5
    start: dict[str, float] = field(default_factory=dict)  # N(0) = 10
    notes: list[Note] = field(default_factory=list)
    readouts: list[str] = field(default_factory=list)  # definitions that are there to be shown
    signed: bool = False  # whether the text itself shows that variables can be negative
    generations: bool = False  # whether `rates` give each species' next generation instead
    follows: dict[str, str] = field(default_factory=dict)  # N_lag1, an earlier generation of N
    events: list[Event] = field(default_factory=list)
    stated: Stated | None = None  # the flows, named terms and draws behind `rates`, if any
    formulas: dict[str, Expr] = field(default_factory=dict)  # the definitions, with their draws
    language: str = ""  # of the program that they were read from
    span: float | None = None  # the time for which that program runs them
    step: tuple[str, float] | None = None  # its method and step, if that is fixed
    held: bool = False  # whether it keeps variables from going below zero

    @property
    def parameters(self) -> list[str]:
        """The names in rates and events that are neither species nor time, in reading order."""
        exprs = (*self.rates.values(), *(expr for event in self.events for expr in event.exprs))
        spreads = draws_in(self.stated.trees) if self.stated else ()
        names = dict.fromkeys(name for expr in (*exprs, *spreads) for name in names_in_order(expr))
        return [x for x in names if not (x in self.rates or x in RESERVED or is_mark(x))]
