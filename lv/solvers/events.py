"""What can happen to a run besides moving on."""

from dataclasses import dataclass, field
from typing import Literal

from lv.i18n import _
from lv.kernels.run import OVERFLOW, STALLED, UNDEFINED

Cause = Literal["overflow", "undefined", "stiff", "work"]
_CAUSES: dict[int, Cause] = {OVERFLOW: "overflow", UNDEFINED: "undefined", STALLED: "stiff"}


@dataclass(frozen=True)
class Stop:
    """Why a run could not go on."""

    cause: Cause
    time: float

    @staticmethod
    def of(status: int, time: float) -> "Stop":
        """The stop that a kernel's status means."""
        return Stop(_CAUSES[status], time)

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
                "The run stopped at t = {t}: the equations change too fast there to follow, as "
                "next to a division by zero. Change the start or the parameters."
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
