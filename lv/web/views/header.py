"""The top of the page: its name, the panels' tabs, and the menus."""

from lv.i18n import _
from lv.web.tools import TABS
from lv.web.views.markup import Html, h
from lv.web.views.widgets import button, figure_buttons, popover


def _save_menu() -> Html:
    return popover(
        _("Save"), figure_buttons("save-figure"), button(_("Save the run as CSV"), "save-csv")
    )


def header() -> Html:
    """The whole bar."""
    logo = h("span.logo", h("span.s0", "l"), h("span.s1", "v"))
    tabs = (
        button(_(label), "tool", next(iter(panels)), aria_expanded="false", aria_controls="tool")
        for label, panels in TABS.items()
    )
    return h(
        "header",
        h("h1", logo, h("span.name", _("Lotka-Volterra laboratory"))),
        h("nav", tabs, id="tabs", aria_label=_("Panels")),
        h("div", _save_menu(), id="menus"),
        id="header",
    )
