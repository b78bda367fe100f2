"""Play, pause, step and checkpoints, for one run."""

import math

from lv.solvers.factory import make_solver
from lv.solvers.solver import DRAWN_DETAIL
from lv.solvers.trajectory import steps_to_reach
from lv.state.history import History
from lv.state.scenario import Scenario

CHECKPOINT_INTERVAL = 50.0
TICK_MS = 1000 / 60
# A longer gap between frames means that the tab was hidden.
MAX_GAP_MS = 250.0
WORK_PER_FRAME = 4_000  # a millisecond or two


class Playback:
    """A run and its transport. To reset, make a new one."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario  # may be replaced by one with the same run and another view
        problem, chance, dt = scenario.problem, scenario.chance, scenario.dt
        self.stepper = make_solver(problem, scenario.method, dt, detail=DRAWN_DETAIL)
        self.history = History(problem.start)
        self.stochastic = None if chance.kind == "off" else make_solver(problem, chance, dt)
        self.stochastic_history = History(self.stochastic.state) if self.stochastic else None
        self.playing = False
        self.at_checkpoint = False
        self._last_frame: float | None = None
        self._owed = 0.0  # a fraction of a step, carried from frame to frame
        self._step_goal = 0
        self._until: float | None = None

    @property
    def time(self) -> float:
        """The time of the last row."""
        return self.history.rows[-self.history.width]

    @property
    def needs_frames(self) -> bool:
        """Whether `frame` has anything to do."""
        wanted = self.playing or self.stepper.steps < self._step_goal
        return (wanted and not self.stepper.events.stop) or self.noise_is_behind

    @property
    def noise_is_behind(self) -> bool:
        """Whether the noisy run has yet to catch up with the smooth one."""
        stochastic = self.stochastic
        return bool(
            stochastic and stochastic.steps < self.stepper.steps and not stochastic.events.stop
        )

    def play(self, until: float | None = None) -> None:
        """Start or resume. `until` takes the place of the checkpoints, for this once."""
        self._until = until
        self.playing = not self.stepper.events.stop
        self.at_checkpoint = False
        self._last_frame = None

    def pause(self) -> None:
        """Stop where it is."""
        self.playing = False
        self._step_goal = 0
        self._until = None

    def step(self) -> None:
        """Pause and make one step. A hard one of `accurate` goes on in later frames."""
        self.pause()
        self._step_goal = self.stepper.steps + 1
        self.advance(1)

    def frame(self, now_ms: float) -> None:
        """Make the steps that are due at this frame's time."""
        if not self.playing:
            self.advance(self._step_goal - self.stepper.steps)
            return
        gap = TICK_MS if self._last_frame is None else now_ms - self._last_frame
        self._last_frame = now_ms
        rate = self.scenario.view.speed * self.scenario.model.pace
        self._owed += rate * (gap / TICK_MS if gap <= MAX_GAP_MS else 1)
        # Rounding, not truncating, keeps the pace even when frame times wobble.
        due = round(self._owed)
        self._owed -= due
        self.advance(due)

    def _next_checkpoint(self) -> int:
        """The first step at or past the next multiple of the interval."""
        steps, dt = self.stepper.steps, self.scenario.dt
        multiple = math.floor(steps * dt / CHECKPOINT_INTERVAL)
        while (step := steps_to_reach(multiple * CHECKPOINT_INTERVAL, dt)) <= steps:
            multiple += 1
        return step

    def advance(self, count: int) -> None:
        """Make up to this many steps, within one frame's work. The noisy run is waited for."""
        if count > 0 and not self.noise_is_behind:
            self._advance_smooth(count)
        if self.stochastic and self.stochastic_history:
            behind = self.stepper.steps - self.stochastic.steps
            self.stochastic_history.extend(self.stochastic.advance(behind, WORK_PER_FRAME))

    def _advance_smooth(self, count: int) -> None:
        checkpoint = None if self.scenario.view.unbounded else self._next_checkpoint()
        if self._until:
            checkpoint = steps_to_reach(self._until, self.scenario.dt)
        if checkpoint:
            count = min(count, checkpoint - self.stepper.steps)
        self.history.extend(self.stepper.advance(count, WORK_PER_FRAME))
        self.at_checkpoint = self.stepper.steps == checkpoint
        if self.at_checkpoint or self.stepper.events.stop:
            self.pause()
