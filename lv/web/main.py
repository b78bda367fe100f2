"""Starts the page."""

from js import document, location, performance

from lv.state.links import from_link, page_settings
from lv.web.app import App
from lv.web.dom import by_id
from lv.web.parts.access import Access
from lv.web.parts.address import Address
from lv.web.parts.charts import Charts
from lv.web.parts.controls import Controls
from lv.web.parts.display import Display, choose_language
from lv.web.parts.gestures import Gestures
from lv.web.parts.notes import Notes
from lv.web.parts.offline import Offline
from lv.web.parts.opening import Opening
from lv.web.parts.phase_tools import PhaseTools
from lv.web.parts.saving import Saving
from lv.web.parts.sharing import Sharing
from lv.web.parts.tasks import Tasks
from lv.web.parts.toolbox import Toolbox
from lv.web.parts.transport import Readouts, Transport
from lv.web.session import Session
from lv.web.views.shell import layout


def start() -> App:
    """Replace the picture that showed while Python loaded by the working simulator."""
    page = page_settings(location.hash)
    choose_language(page)
    scenario, problems = from_link(location.hash)
    root = by_id("app")
    root.innerHTML = layout(scenario)
    app = App(Session(scenario), page)
    charts, toolbox = Charts(app), Toolbox(app)
    Gestures(app, charts)
    Saving(app)
    Opening(app, toolbox)
    # The toolbox comes early, since a lesson may load another scenario.
    app.parts += [Display(app), toolbox, Controls(app), Transport(app), Readouts(app), Notes(app)]
    app.parts += [PhaseTools(app), charts, Tasks(app), Sharing(app), Access(app)]
    app.parts += [Offline(app), Address(app, problems)]
    app.frame(performance.now())
    root.inert = False
    document.documentElement.dataset.lv = "ready"
    return app
