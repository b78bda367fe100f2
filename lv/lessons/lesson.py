"""What a lesson is. It holds questions and ways to compute their answers, never the answers."""

from collections.abc import Mapping
from dataclasses import dataclass

from lv.lessons.conditions import Condition
from lv.lessons.measures import Measure
from lv.state.scenario import Scenario


@dataclass(frozen=True)
class Step:
    """A scenario, a prediction to make, and what to say once it has run."""

    scenario: Scenario
    text: str
    question: str
    answer: str  # with {names} of measures
    measures: Mapping[str, Measure]
    options: tuple[tuple[str, Condition], ...] = ()  # a choice: the right one is the one that holds
    number: str = ""  # or a number: the measure to guess
    tolerance: float = 0.2  # the relative error at which a guess of that number is still close
    sketch: str = ""  # or a sketch: the species to draw
    claims: tuple[Condition, ...] = ()  # what the answer's words take to be true
    data: bool = False  # show the hare and lynx record


@dataclass(frozen=True)
class Lesson:
    """A few steps on one idea."""

    id: str
    title: str
    summary: str
    steps: tuple[Step, ...]
