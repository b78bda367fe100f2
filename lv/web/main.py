"""Starts the page."""

from js import document, location, performance

from lv.analysis.opening import open_link
from lv.i18n import language
from lv.state.links import page_settings
from lv.web.app import App
from lv.web.dom import by_id
from lv.web.session import Session
from lv.web.simulator.accessibility import Accessibility
from lv.web.simulator.address import Address
from lv.web.simulator.charts import Charts
from lv.web.simulator.controls import Controls
from lv.web.simulator.display import Display, choose_language
from lv.web.simulator.intervene import Intervene
from lv.web.simulator.keeping import Keeping
from lv.web.simulator.notes import Notes
from lv.web.simulator.offline import Offline
from lv.web.simulator.opening import Opening
from lv.web.simulator.panel_switcher import PanelSwitcher
from lv.web.simulator.phase_gestures import PhaseGestures
from lv.web.simulator.phase_tools import PhaseTools
from lv.web.simulator.progress import ProgressBars
from lv.web.simulator.saving import Saving
from lv.web.simulator.series_gestures import SeriesGestures
from lv.web.simulator.sharing import Sharing
from lv.web.simulator.side import Side
from lv.web.simulator.stage import Stage
from lv.web.simulator.transport import Readouts, Transport
from lv.web.templates.shell import usual_equilibria, usual_layout, usual_scenario


def start() -> App:
    """Replace the picture that showed while Python loaded by the working simulator."""
    page = page_settings(location.hash)
    choose_language(page)
    scenario, problems = open_link(location.hash) if location.hash else (usual_scenario(), [])
    root = by_id("app")
    root.innerHTML = usual_layout(language())
    usual = scenario.problem == usual_scenario().problem
    app = App(Session(scenario, usual_equilibria() if usual else None), page)
    charts, switcher = Charts(app), PanelSwitcher(app)
    PhaseGestures(app, charts)
    SeriesGestures(app, charts)
    Saving(app)
    Opening(app, switcher)
    # The panels come early, since a lesson may load another scenario.
    app.components += [
        Display(app),
        switcher,
        Side(app),
        Stage(app),
        Controls(app),
        Intervene(app),
        Transport(app),
        Notes(app),
    ]
    app.components += [PhaseTools(app), charts, ProgressBars(app), Sharing(app), Accessibility(app)]
    # After the charts, since text on a canvas makes the browser restyle whatever has changed.
    app.components += [Readouts(app), Keeping(app, switcher), Offline(app), Address(app, problems)]
    app.frame(performance.now())
    root.inert = False
    document.documentElement.dataset.lv = "ready"
    return app
