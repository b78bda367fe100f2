"""A drag that nobody sees, made while the page is idle. Needs no browser.

A browser optimises only the parts of Python's interpreter that it has seen working hard, so the
first drag would otherwise take three times as long as later ones.
"""

from lv.charts.backends.canvas import DrawList, pack
from lv.charts.builders.limits import Limits
from lv.charts.builders.phase import plane_for
from lv.charts.builders.series import TimeSeries
from lv.charts.frame import Frame, Size
from lv.equations.printing import exact
from lv.jobs import Job
from lv.models import DEFAULT_MODEL, load_model
from lv.page.session import Session
from lv.page.simulator import hold
from lv.page.state import State
from lv.state.scenario import Scenario
from lv.web.templates.notes import notes
from lv.web.templates.readouts import equilibrium_texts

_MOVES = 80  # for each model: about a second of work
_SLICE = 0.004  # seconds for the equilibria of many species, which are found between frames
_SIZE = Size(500, 400)


def rehearse() -> Job[None]:
    """Move a slider of a model in the plane and of one in a box, and lay out their charts."""
    for model_id in (DEFAULT_MODEL, "food-chain"):
        yield from _drag(Scenario.of(load_model(model_id)))


def _drag(scenario: Scenario) -> Job[None]:
    session = Session(State(scenario.with_setting("layers", "nullclines,equilibria")))
    name, value = next(iter(scenario.values.items()))
    for move in range(_MOVES):
        yield None
        text = exact(value * (1 + move / _MOVES))
        shown = session.state.scenario.with_setting(f"set.{name}", text)
        session.do(hold, shown)
        session.study()
        session.jobs.run(_SLICE)
        notes(session)
        if found := session.equilibria:
            equilibrium_texts(shown, found)
            plane, limits = plane_for(shown), Limits(shown, session.preview)
            series = TimeSeries(shown, session.preview, limits).chart(session.playback)
            phase = plane.chart(plane.fitted_axes(limits, found), session.preview, found)
            for chart in (series, phase):
                frame = Frame(chart, _SIZE)
                pack(frame, [DrawList(frame).axes().marks(chart.marks)])
