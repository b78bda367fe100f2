"""What the page is showing. Needs no browser."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from lv.analysis.accuracy import AccuracyCheck
from lv.analysis.equilibria.search import Equilibria, find_equilibria
from lv.analysis.report import Analysis, analyse
from lv.charts.builders.overlays import MAX_PINS, Pin
from lv.charts.scene import Curve
from lv.data.dataset import Dataset, Observations
from lv.data.score import in_data_units, spanning_data, started_at_data
from lv.equations.numbers import read_in_range, read_whole
from lv.equations.tree import Expr, number
from lv.errors import LvError
from lv.i18n import _
from lv.jobs import head_start
from lv.models import in_catalogue
from lv.models.model import Model
from lv.solvers.space import Stroke
from lv.state.interventions import FROM_NOW, with_changes_at
from lv.state.playback import Playback
from lv.state.preview import preview
from lv.state.replay import MAX_REPLAY_STEPS
from lv.state.scenario import Scenario
from lv.state.spans import with_own_span
from lv.state.undo import Undo
from lv.web.exhibit import Exhibit
from lv.web.loaded_data import LoadedData
from lv.web.scheduler import Scheduler

# Up to this many species, equilibria are found within the frame.
_QUICK_SPECIES = 2
_QUICK_PAUSES = 40  # enough for algebra and an easy bisection; harder ones go on between frames
# The accuracy check stays about this many steps ahead of the run, and at first looks no further.
_CHECK_AHEAD, _CHECK_AT_MOST = 4_000, 100_000
PINNED_ROWS = 20_000
_TASTES = {"speed", "unbounded", "preview", "whole", "log", "layers", "chart", "enlarge", "means"}


class Session:
    """The scenario, its run, and what has been worked out about it."""

    def __init__(self, scenario: Scenario, equilibria: Equilibria | None = None) -> None:
        """`equilibria` are the scenario's own, if they are known already."""
        self.scenario = scenario
        self.draft: Scenario | None = None  # while a slider or the start point is held
        self.playback = Playback(scenario)
        self.pins: tuple[Pin, ...] = ()
        self.loaded_data: LoadedData | None = None
        self.concealed = False  # while a lesson waits for a prediction
        self.revealed: tuple[str, ...] = ()  # the species whose curves are in view all the same
        self.has_goal = False  # while a lesson asks the student to change the scenario
        self.in_lesson = False
        self.sketch: tuple[Curve, ...] = ()
        self.exhibit: Exhibit | None = None  # what the open panel has for the stage
        self.undo = Undo()
        self.jobs = Scheduler()
        self.preview = preview(scenario)
        self.check: AccuracyCheck | None = AccuracyCheck(scenario)  # None during a drag
        self.equilibria = equilibria
        self.analysis: Analysis | None = None
        self._studied, self._dragged = scenario, False
        if not equilibria:
            self._find_equilibria()

    @property
    def shown(self) -> Scenario:
        """The scenario that the preview and the equilibria follow."""
        return self.draft or self.scenario

    @property
    def observations(self) -> Observations | None:
        """The data that is drawn on the charts."""
        return self.loaded_data.observations if self.loaded_data else None

    def show_data(self, dataset: Dataset, columns: Mapping[str, str] | None = None) -> bool:
        """Put a table on the charts, and start the run at its first values.

        True if a preset's parameters were also scaled, as the table is in far other units.
        """
        self.loaded_data, scaled = LoadedData.of(dataset, self.scenario, columns), None
        if observations := self.observations:
            if self.scenario.is_preset and in_catalogue(self.scenario.model):
                scaled = in_data_units(self.scenario, observations)
            scenario = spanning_data(scaled or self.scenario, observations)
            with suppress(LvError):  # negative values, which a fit will explain
                scenario = started_at_data(scenario, observations)
            self.load(scenario)
        return bool(scaled)

    def apply(self, scenario: Scenario) -> None:
        """Take a new scenario. The run restarts unless only its view has changed."""
        if scenario.same_run(self.scenario):
            self.scenario = self.playback.scenario = scenario
            self.draft = None
        else:
            self.adjust(scenario)

    def adjust(self, scenario: Scenario) -> None:
        """Load a scenario with other values. A landscape has no preview, so it goes on playing."""
        watched = self.playback.playing and self.playback.landscape
        self.load(scenario)
        if watched and self.playback.landscape:
            self.playback.play()

    def paint(self, stroke: Stroke) -> None:
        """Add a stroke to the landscape, which goes on from where it is."""
        old, run = self.scenario, self.playback.landscape
        scenario = replace(old, space=old.space.with_strokes([*old.space.strokes, stroke]))
        if run and run.next_time:
            self.undo.record(old, scenario)
            self.scenario = self.playback.scenario = scenario
            run.paint(stroke)
        else:
            self.adjust(scenario)

    def on_the_same_map(self, scenario: Scenario) -> Scenario:
        """Another model's scenario, with a landscape if the present one has one."""
        if not self.scenario.space.on:
            return scenario
        from lv.state.landscapes import carried_over  # loaded on first use

        return carried_over(self.scenario, scenario)

    def change(self, key: str, text: str) -> None:
        """Apply one setting."""
        (self.go_on_with if key.startswith(FROM_NOW) else self.apply)(self.with_setting(key, text))

    def load(self, scenario: Scenario) -> None:
        """Take a new scenario, stopped at t = 0."""
        self.undo.record(self.scenario, scenario)
        self._restart(scenario)

    def go_on_with(self, scenario: Scenario) -> None:
        """Take the scenario with other events. The run is made again, up to where it had got."""
        before = self.playback
        self.load(scenario)
        self.playback.taking_over(before)

    def from_now(self, values: Mapping[str, Expr]) -> Scenario:
        """The scenario with an event that gives these species or parameters new values now."""
        return with_changes_at(self.scenario, self.playback.present, values)

    def with_setting(self, key: str, text: str) -> Scenario:
        """The scenario with one setting changed, or one parameter from now on."""
        if not key.startswith(FROM_NOW):
            return self.scenario.with_setting(key, text)
        name = key.removeprefix(FROM_NOW)
        return self.from_now({name: number(self.scenario.with_value(name, text).values[name])})

    def travel(self, *, back: bool) -> None:
        """Undo or redo. If that changes only the events, the run keeps its time."""
        old, before = self.scenario, self.playback
        if (scenario := self.undo.travel(old, back=back)) is not old:
            self._restart(scenario)
            if scenario.with_events(old.events).same_run(old):
                self.playback.taking_over(before)

    def _restart(self, scenario: Scenario) -> None:
        if scenario.system.species != self.scenario.system.species:
            self.pins = ()
        if self.loaded_data and self.loaded_data.model != scenario.model:
            self.loaded_data = self.loaded_data.following(scenario)
            if self.observations:
                scenario = spanning_data(scenario, self.observations)
        self.scenario = scenario
        self.draft = None
        self.reset()

    def reset(self) -> None:
        """Stop, and go back to t = 0."""
        self.playback = Playback(self.scenario)

    def run_to(self, text: str) -> None:
        """Go to exactly a time, from the start if the run is past it."""
        scenario, name = self.scenario, _("The time to run to")
        most = MAX_REPLAY_STEPS * scenario.dt
        time = (
            read_whole(text, name, 0, int(most))
            if scenario.system.discrete
            else read_in_range(text, name, 0, most)
        )
        if time < self.playback.present:
            self.reset()
        self.playback.run_to(time)

    def reset_defaults(self) -> None:
        """Load the model's first preset."""
        view = replace(self.scenario.view, zoom=())
        first = replace(Scenario.of(self.scenario.model), view=view, space=self.scenario.space)
        self.load(with_own_span(first))

    def choose_model(self, model: Model, preset_id: str | None = None) -> None:
        """Load another model. The user's taste in views stays, where neither model has its own."""
        scenario = with_own_span(Scenario.of(model, preset_id))
        own = {*model.view, *self.scenario.model.view}
        for key, text in self.scenario.view.settings().items():
            if key in _TASTES - own:
                scenario = scenario.with_setting(key, text)
        self.pins = ()
        self.load(self.on_the_same_map(scenario))

    def pin(self) -> None:
        """Keep the run, or its preview if that goes further. The oldest pin makes way."""
        history = self.playback.history
        played = history.rows[-PINNED_ROWS * history.width :]
        further = played[-history.width] > self.preview.rows[-history.width]
        rows = played if further else self.preview.rows
        self.pins = (*self.pins, Pin(self.scenario, rows))[-MAX_PINS:]

    def study(self) -> bool:
        """Catch up with the scenario, once a frame however many events came. True if it was new."""
        shown, studied, dragged = self.shown, self._studied, bool(self.draft)
        news = shown is not studied or dragged != self._dragged
        if news:
            longer = shown.view.horizon != studied.view.horizon
            if changed := longer or not shown.same_run(studied):
                self.preview = preview(shown)
            if changed or dragged != self._dragged:
                self.check = None if dragged else AccuracyCheck(shown)
                self.jobs.cancel("accuracy")
            if (shown.problem, shown.model) != (studied.problem, studied.model):
                self._find_equilibria()
            self._studied, self._dragged = shown, dragged
        if self.check:
            self._queue_work(self.check)
        return news

    def _find_equilibria(self) -> None:
        job = find_equilibria(self.shown.problem)
        self.jobs.cancel("equilibria", "analysis")
        self.equilibria = self.analysis = None
        if self.shown.system.size <= _QUICK_SPECIES:
            self.equilibria = head_start(job, _QUICK_PAUSES)
        if not self.equilibria:
            self.jobs.start("equilibria", job, lambda found: setattr(self, "equilibria", found))

    def _analysed(self, analysis: Analysis) -> None:
        self.analysis, self.equilibria = analysis, analysis.equilibria  # it may have found more

    def _queue_work(self, check: AccuracyCheck) -> None:
        scenario, jobs, now = self.scenario, self.jobs, self.playback.time
        if self.equilibria and not self.analysis and not jobs.has("analysis"):
            jobs.start("analysis", analyse(scenario, self.equilibria), self._analysed)
        # Before Play, the check waits for the outcome, which its message may depend on.
        if (self.analysis or now) and now >= check.until and not jobs.has("accuracy"):
            first = min(scenario.view.horizon, _CHECK_AT_MOST * scenario.dt)
            until = now + _CHECK_AHEAD * scenario.dt if now else first
            jobs.start("accuracy", check.look(until), lambda _nothing: None)
