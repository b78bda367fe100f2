"""What the page is showing. Needs no browser."""

from dataclasses import replace

from lv.analysis.equilibria import Equilibria, find_equilibria
from lv.analysis.jobs import finish
from lv.models.model import Model
from lv.state.playback import Playback
from lv.state.preview import preview
from lv.state.scenario import Scenario
from lv.web.scheduler import Scheduler

# Up to this many species, equilibria are found within the frame.
_QUICK_SPECIES = 2


class Session:
    """The scenario, its run, and what has been worked out about it."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.draft: Scenario | None = None  # while a slider is held
        self.playback = Playback(scenario)
        self.jobs = Scheduler()
        self.equilibria: Equilibria | None = None
        self._studied = scenario
        self.preview = preview(scenario)
        self._find_equilibria()

    @property
    def shown(self) -> Scenario:
        """The scenario that the preview and the equilibria follow."""
        return self.draft or self.scenario

    def apply(self, scenario: Scenario) -> None:
        """Take a new scenario. The run restarts unless only its view has changed."""
        restart = not scenario.same_run(self.scenario)
        self.scenario = self.playback.scenario = scenario
        self.draft = None
        if restart:
            self.reset()

    def load(self, scenario: Scenario) -> None:
        """Take a new scenario, stopped at t = 0."""
        self.scenario = scenario
        self.draft = None
        self.reset()

    def reset(self) -> None:
        """Stop, and go back to t = 0."""
        self.playback = Playback(self.scenario)

    def reset_defaults(self) -> None:
        """Load the model's first preset."""
        self.load(replace(Scenario.of(self.scenario.model), view=self.scenario.view))

    def choose_model(self, model: Model, preset_id: str | None = None) -> None:
        """Load another model. The user's taste in views stays, where neither model has its own."""
        scenario = Scenario.of(model, preset_id)
        own = {*model.view, *self.scenario.model.view}
        for key, text in self.scenario.view.settings().items():
            if key in {"speed", "unbounded", "preview", "whole", "log", "layers"} - own:
                scenario = scenario.with_setting(key, text)
        self.load(scenario)

    def study(self) -> bool:
        """Catch up with the scenario, once a frame however many events came. True if it was new."""
        shown, studied = self.shown, self._studied
        if shown is studied:
            return False
        self._studied = shown
        if not shown.same_run(studied) or shown.view.horizon != studied.view.horizon:
            self.preview = preview(shown)
        if shown.problem != studied.problem:
            self._find_equilibria()
        return True

    def _find_equilibria(self) -> None:
        job = find_equilibria(self.shown.problem)
        self.jobs.cancel("equilibria")
        if self.shown.system.size <= _QUICK_SPECIES:
            self.equilibria = finish(job)
        else:
            self.equilibria = None
            self.jobs.start("equilibria", job, lambda found: setattr(self, "equilibria", found))
