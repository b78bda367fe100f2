"""Runs a step, and compares a prediction with what happened."""

import itertools
import re
from dataclasses import dataclass

from lv.charts.builders.overlays import row_at
from lv.equations.numbers import short
from lv.errors import LvError
from lv.i18n import N_, _
from lv.jobs import Job
from lv.lessons.conditions import Value
from lv.lessons.lesson import Step
from lv.lessons.measures import measure_all, played

# A sketch holds a value, or None, for each of this many even times from 0 to the horizon.
SKETCH_POINTS = 81
Sketch = list[float | None]
Prediction = int | float | Sketch  # an option's index, a number, or a sketch
PLACEHOLDER = re.compile(r"\{(\w+)\}")
_CLOSE_SKETCH = 0.15
# Listed only for the catalogue: an answer may show one of these as a measure.
_OUTCOMES = (
    *(N_("equilibrium"), N_("neutral cycle"), N_("limit cycle")),
    *(N_("chaos"), N_("unbounded"), N_("undecided")),
)


@dataclass(frozen=True)
class Result:
    """What a step's run gave."""

    step: Step
    values: dict[str, Value]
    right_option: int
    curve: list[float]  # of the species to sketch

    @property
    def explanation(self) -> str:
        """The step's answer, with the computed values in it."""
        shown = {k: _(v) if isinstance(v, str) else short(v, 3) for k, v in self.values.items()}
        return PLACEHOLDER.sub(lambda name: shown.get(name[1], name[0]), _(self.step.answer))

    def mark(self, prediction: Prediction) -> tuple[bool, str]:
        """Whether a prediction was right or close, and a sentence on it."""
        step = self.step
        if isinstance(prediction, list):
            pairs = [
                (x, y)
                for x, y in zip(filled(prediction), self.curve, strict=False)
                if x is not None
            ]
            height = max(map(abs, self.curve)) or 1.0
            error = sum(abs(x - y) for x, y in pairs) / max(len(pairs), 1) / height
            text = _(
                "On average, your sketch is off by {n}% of the curve's height.",
                n=short(round(100 * error)),
            )
            return error < _CLOSE_SKETCH, text
        if step.options:
            right = prediction == self.right_option
            wrong = _(
                "Not this time. The run says: {option}",
                option=_(step.options[self.right_option][0]),
            )
            return right, _("Yes, that is what happens.") if right else wrong
        value = float(self.values[step.number])
        right = abs(prediction - value) <= step.tolerance * abs(value)
        text = (
            _("Close: the run gives {value}.") if right else _("Not quite: the run gives {value}.")
        )
        return right, text.format(value=short(value, 3))


def filled(sketch: Sketch) -> Sketch:
    """With straight lines across the gaps between drawn points."""
    result = list(sketch)
    for (i, a), (j, b) in itertools.pairwise((k, x) for k, x in enumerate(sketch) if x is not None):
        result[i:j] = [a + (b - a) * (k - i) / (j - i) for k in range(i, j)]
    return result


def sketch_times(step: Step) -> list[float]:
    """The time of each point of a sketch."""
    return [step.scenario.view.horizon * k / (SKETCH_POINTS - 1) for k in range(SKETCH_POINTS)]


def run_step(step: Step) -> Job[Result]:
    """Compute the answer. Raises LvError where the lesson's words do not match the run."""
    values = yield from measure_all(step.measures)
    for claim in step.claims:
        if not claim.holds(values):
            raise LvError(
                _(
                    "The lesson claims “{claim}”, which is not true of this run. Its author needs "
                    "to change the step.",
                    claim=claim.text,
                )
            )
    holding = [i for i, (_label, condition) in enumerate(step.options) if condition.holds(values)]
    if (step.options and len(holding) != 1) or isinstance(values.get(step.number), str):
        raise LvError(
            _(
                "This question does not have exactly one right answer. Its author needs to change "
                "the step."
            )
        )
    curve = []
    if step.sketch:
        history = (yield from played(step.scenario)).history
        column = 1 + step.scenario.system.species.index(step.sketch)
        rows = (row_at([history.rows], history.width, time) for time in sketch_times(step))
        curve = [(row or history.rows[-history.width :])[column] for row in rows]
    return Result(step, values, holding[0] if holding else -1, curve)
