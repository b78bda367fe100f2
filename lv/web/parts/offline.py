"""The Options menu's offer to work without a network."""

from lv.i18n import _
from lv.web.app import App, Part
from lv.web.views.markup import h, join


class Offline(Part):
    """Links to the single file and to the licences."""

    def __init__(self, app: App) -> None:
        app.region("offline").fill(
            join(
                h("a", _("Download for offline use"), href="lv-offline.html", download=True),
                h("a", _("Licences"), href="notices.html", target="_blank"),
            )
        )
