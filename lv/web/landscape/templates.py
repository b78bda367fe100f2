"""The map's place on the stage, and the controls round it."""

from lv.charts.builders.limits import species_titles
from lv.i18n import _
from lv.solvers.space import RELEASE, REMOVE
from lv.state.scenario import Scenario
from lv.web.templates.controls import track
from lv.web.templates.markup import Html, h, join
from lv.web.templates.widgets import field, hinted_button, menu


def brushes(scenario: Scenario) -> dict[str, str]:
    """What can be painted, with its label."""
    titles = species_titles(scenario).items()
    return {
        **{RELEASE + name: _("Release: {species}", species=title) for name, title in titles},
        REMOVE: _("Remove all"),
        "barrier": _("Barrier"),
        "reserve": _("Reserve"),
        "open": _("Open ground"),
    }


def toolbar(scenario: Scenario) -> Html:
    """The choice of species to show, and the way back."""
    options = [("", _("All species")), *species_titles(scenario).items()]
    shown = menu(options, id="shade", data_setting="shade", aria_label=_("Show"))
    leave = hinted_button(_("Leave"), _("Leave the landscape"), "leave-map")
    return join(shown if scenario.system.size > 1 else None, leave)


def _mixing() -> Html:
    handle, box = track("mixing", _("Mixing"), 0.0, (0.0, 1.0, 0.05))
    return h("div.mixing", h("span", _("Patchy")), handle, h("span", _("Well mixed")), box)


def controls(scenario: Scenario, brush: str) -> Html:
    """The brush, and for individuals the mixing."""
    chooser = menu(brushes(scenario).items(), brush, id="brush", data_do="brush")
    return join(
        field(_("Brush"), chooser), _mixing() if scenario.space.mode == "individuals" else None
    )


def skeleton() -> Html:
    """The canvas, a place for the reason why there is none, and one for the controls."""
    keys = _("Arrow keys move the brush. Enter paints, and so does Shift with an arrow.")
    canvas = h(
        "canvas",
        id="map",
        role="application",
        aria_label=_("Landscape"),
        aria_describedby="map-keys map-summary",
        tabindex=0,
    )
    return join(
        h("div.plot", canvas, h("p", id="map-refusal", role="status")),
        h("div.row", id="map-controls"),
        h("p", keys, id="map-keys", hidden=True),
        h("p", id="map-summary", hidden=True),
    )
