"""The time series and the phase plane."""

from array import array
from typing import NamedTuple

from lv.analysis.equilibria import Equilibria
from lv.charts.extras import cursor_marks, noisy_marks, pin_marks, row_at
from lv.charts.limits import Limits
from lv.charts.observed import data_marks, data_rows, in_data_time
from lv.charts.phase import plane_for
from lv.charts.scales import HEADROOM, Axis
from lv.charts.scene import Chart, Dots, Mark, Text
from lv.charts.series import time_series
from lv.i18n import _
from lv.state.preview import around_start
from lv.web.app import App, Part
from lv.web.canvas import Canvas


class _Drawn(NamedTuple):
    rows: int = 0
    noisy: int = 0
    dropped: int = 0
    cursor: float | None = None


class Charts(Part):
    """Each frame redraws the time series, and adds the newest steps to the phase plane."""

    def __init__(self, app: App) -> None:
        self._session = session = app.session
        self.series = Canvas("series", app.request_frame)
        self.phase = Canvas("phase", app.request_frame)
        self.plane = plane_for(session.shown)
        self.cursor: float | None = None  # a time
        self._limits = Limits(session.shown, session.preview)
        self._key: object = None
        self._drawn = _Drawn()
        self._on_series: list[Mark] = []
        self._on_phase: list[Mark] = []
        self._over_phase: list[Mark] = []
        self._held: tuple[Axis, ...] = ()
        self._held_for: object = None

    @property
    def sources(self) -> "list[array[float]]":
        """The runs that the cursor can follow."""
        session = self._session
        return [
            session.playback.history.rows,
            *[session.preview.rows] * self.plane.scenario.view.preview,
        ]

    def hold_axes(self) -> None:
        """Keep the phase plane from shrinking, so a start that the user places stays put."""
        if self.phase.frame and not self._session.shown.view.zoom:
            self._held, self._held_for = self.phase.frame.axes, self._hold_key()

    def fit_axes(self) -> None:
        """Undo `hold_axes`."""
        self._held = ()
        self.phase.stale = True

    def _hold_key(self) -> object:
        shown = self._session.shown
        return shown.system, shown.problem.values, shown.view.log, shown.view.axes

    def render(self) -> None:
        session = self._session
        shown = session.shown
        if session.concealed:
            shown = shown.with_setting("preview", "0")
        overlays = session.pins, session.evidence, session.sketch
        key = (
            shown.view,
            shown.model,
            session.preview,
            session.playback,
            session.equilibria,
            overlays,
        )
        if key == self._key:
            return
        self._key = key
        if self._held_for != self._hold_key():
            self._held = ()
        self.plane = plane_for(shown)
        pinned, dots = pin_marks(session.pins, shown), data_marks(session.observations, self.plane)
        self._on_series = [*pinned[0], *dots[0], *session.sketch]
        self._on_phase = pinned[1] + dots[1]
        data = data_rows(session.observations, shown.problem.start)
        # A sketch needs axes that hold the run; otherwise they would hint at a hidden answer.
        ahead = around_start(shown) if session.concealed and not session.sketch else session.preview
        self._limits = Limits(shown, ahead, [data, *(pin.rows for pin in session.pins)])
        self.series.stale = self.phase.stale = True

    def animate(self) -> None:
        session = self._session
        history, noisy = session.playback.history, session.playback.noisy_history
        runs = [history, noisy] if noisy else [history]
        state = _Drawn(len(history), len(noisy or ()), sum(r.dropped for r in runs), self.cursor)
        if state == self._drawn and not (self.series.stale or self.phase.stale):
            return
        widened = [self._limits.follow(run.extent) for run in runs]
        self.phase.stale |= any(widened) or state.dropped != self._drawn.dropped
        chart = time_series(self.plane.scenario, history, session.preview, self._limits)
        row = None if self.cursor is None else row_at(self.sources, history.width, self.cursor)
        on_series, on_phase = cursor_marks(row, self.plane, chart.axes[1]) if row else ([], [])
        fresh = self.phase.stale
        noise, noisy_trail = noisy_marks(noisy, self.plane, 0 if fresh else self._drawn.noisy - 1)
        axes = in_data_time(chart.axes[0], session.observations), chart.axes[1]
        self.series.show(Chart(axes, chart.marks + self._on_series + noise + on_series))
        trail = self.plane.orbit(
            history.rows,
            first=0 if fresh else self._drawn.rows - 1,
            trail=True,
            spoken=_("The run"),
        )
        heads = [
            self.plane.present(run.rows[-run.width :], colour)
            for run, colour in zip(runs, ("orbit", "s3"), strict=False)
        ]
        self._draw_phase([*noisy_trail, trail], heads + on_phase)
        self._drawn = state

    def _phase_chart(self) -> Chart:
        session = self._session
        found = session.equilibria or Equilibria()
        inner = (HEADROOM / (1 + 2 * HEADROOM), 1 / (1 + HEADROOM))
        corners = [tuple(a.at(share) for a in self._held) for share in inner] if self._held else []
        axes = self.plane.fitted_axes(self._limits, found, corners)
        if self._held and session.draft:
            axes = self._held
        return self.plane.chart(self.plane.zoomed(axes), session.preview, found, self._on_phase)

    def _draw_phase(self, trails: list[Mark], moving: list[Mark]) -> None:
        if self.phase.stale:
            chart = self._phase_chart()
            chart.marks.extend(trails)
            self._over_phase = [mark for mark in chart.marks if isinstance(mark, Dots | Text)]
            base = [mark for mark in chart.marks if not isinstance(mark, Dots | Text)]
            self.phase.show_layered(chart, base, self._over_phase + moving)
        else:
            self.phase.add(trails, self._over_phase + moving)
