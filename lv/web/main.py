"""Starts the page."""

from js import document, location, performance

from lv.state.links import from_link, page_settings
from lv.web.app import App
from lv.web.dom import by_id
from lv.web.parts.address import Address
from lv.web.parts.charts import Charts
from lv.web.parts.controls import Controls
from lv.web.parts.dropping import Dropping
from lv.web.parts.gestures import Gestures
from lv.web.parts.notes import Notes
from lv.web.parts.phase_tools import PhaseTools
from lv.web.parts.saving import Saving
from lv.web.parts.tasks import Tasks
from lv.web.parts.toolbox import Toolbox
from lv.web.parts.transport import Readouts, Transport
from lv.web.session import Session
from lv.web.views.shell import layout


def start() -> App:
    """Replace the picture that showed while Python loaded by the working simulator."""
    scenario, problems = from_link(location.hash)
    root = by_id("app")
    root.innerHTML = layout(scenario)
    app = App(Session(scenario), page_settings(location.hash))
    charts = Charts(app)
    Gestures(app, charts)
    Saving(app)
    toolbox = Toolbox(app)
    Dropping(app, toolbox)
    app.parts += [
        Controls(app),
        Transport(app),
        Readouts(app),
        Notes(app),
        PhaseTools(app),
        toolbox,
        Tasks(app),
        charts,
        Address(app, problems),
    ]
    app.frame(performance.now())
    root.inert = False
    document.documentElement.dataset.lv = "ready"
    return app
