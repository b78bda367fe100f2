"""What can happen to a run besides moving on."""

from dataclasses import dataclass, field
from typing import Literal

from lv.i18n import _

# Far past any population, and small enough that its square is still a float.
SIZE_LIMIT = 1e100


@dataclass(frozen=True)
class Stop:
    """Why a run could not go on."""

    cause: Literal["overflow", "undefined", "stiff", "work"]
    time: float

    @staticmethod
    def after(error: Exception, time: float) -> "Stop":
        """The stop that an error of arithmetic means."""
        return Stop("overflow" if isinstance(error, OverflowError) else "undefined", time)

    def sentence(self) -> str:
        """The cause and the remedy, for the user."""
        causes = {
            "overflow": _(
                "The run stopped at t = {t}: a value grew past 1e100. Either the model has no "
                "limit to growth here, or the step is too large."
            ),
            "undefined": _(
                "The run stopped at t = {t}: the equations have no value there, as in a division "
                "by zero or the root of a negative number. Change the start, the parameters or "
                "the step."
            ),
            "stiff": _(
                "The run stopped at t = {t}: the equations are stiff or singular there, and need "
                "steps too small to finish. Bring the fastest rates closer to the others."
            ),
            "work": _(
                "The run stopped at t = {t}: it reached the limit on work. Run a shorter time."
            ),
        }
        return causes[self.cause].format(t=f"{self.time:.4g}")


@dataclass
class Events:
    """The record of one run. The dictionaries give each species' first time, by its index."""

    stop: Stop | None = None
    clamped: dict[int, float] = field(default_factory=dict)
    extinct: dict[int, float] = field(default_factory=dict)
