"""The time series and the phase plane."""

from lv.analysis.equilibria import Equilibria
from lv.charts.limits import Limits
from lv.charts.phase import Plane
from lv.charts.scene import Dots, Mark
from lv.charts.series import time_series
from lv.web.app import App, Part
from lv.web.canvas import Canvas


class Charts(Part):
    """Each frame redraws the time series, and adds the newest steps to the phase plane."""

    def __init__(self, app: App) -> None:
        self._session = session = app.session
        self._series = Canvas("series", app.request_frame)
        self._phase = Canvas("phase", app.request_frame)
        self._limits = Limits(session.shown, session.preview)
        self._key: object = None
        self._rows = self._dropped = 0
        self._overlay: list[Mark] = []

    def render(self) -> None:
        session = self._session
        key = (session.shown.view, id(session.preview), session.playback, session.equilibria)
        if key != self._key:
            self._key = key
            self._limits = Limits(session.shown, session.preview)
            self._series.stale = self._phase.stale = True

    def animate(self) -> None:
        session = self._session
        history = session.playback.history
        moved = (len(history), history.dropped) != (self._rows, self._dropped)
        if self._limits.follow(history.extent) or history.dropped != self._dropped:
            self._phase.stale = True
        if moved or self._series.stale:
            self._series.show(time_series(session.shown, history, session.preview, self._limits))
        if moved or self._phase.stale:
            self._draw_phase()
        self._rows, self._dropped = len(history), history.dropped

    def _draw_phase(self) -> None:
        session = self._session
        plane = Plane(session.shown)
        rows = session.playback.history.rows
        present = plane.present(session.playback.stepper.state)
        if self._phase.stale:
            chart = plane.chart(self._limits, session.preview, session.equilibria or Equilibria())
            self._overlay = [mark for mark in chart.marks if isinstance(mark, Dots)]
            base = [mark for mark in chart.marks if not isinstance(mark, Dots)]
            self._phase.show_layered(
                chart, base + plane.orbit(rows, trail=True), [*self._overlay, present]
            )
        else:
            self._phase.add(
                plane.orbit(rows, trail=True, first=self._rows - 1), [*self._overlay, present]
            )
