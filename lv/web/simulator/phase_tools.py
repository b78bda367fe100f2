"""The toolbar above the phase plane: layers, axes and pins."""

from lv.charts.builders.one_species import graphs_for
from lv.page import simulator
from lv.web.app import App, Component
from lv.web.dom import Element, by_id, find_all
from lv.web.templates.phase_toolbar import graph_menu, layer_menu


class PhaseTools(Component):
    """Handles the toolbar's controls, and keeps its layer menu in step with the scenario."""

    def __init__(self, app: App) -> None:
        self._session = session = app.session
        self._menu = app.region("layers")
        self._graphs = app.region("graphs")
        app.actions |= {
            "layer": self._layer,
            "axes": lambda menu: session.change("axes", menu.value),
            "pin": lambda _button: session.do(simulator.pin, session.playback.time),
            "unpin": lambda _button: session.do(simulator.unpin),
        }

    def _layer(self, switch: Element) -> None:
        others = set(self._session.state.scenario.view.layers) - {switch.value}
        self._session.change("layers", ",".join([*others, switch.value * switch.checked]))

    def render(self) -> None:
        scenario = self._session.state.scenario
        view = scenario.view
        self._menu.show((scenario.problem, view.layers, view.axes), lambda: layer_menu(scenario))
        self._graphs.show(graphs_for(scenario.system), lambda: graph_menu(scenario))
        for button in find_all(by_id("charts"), "[data-do=unpin]"):
            button.hidden = not self._session.state.pins
        by_id("zoom").hidden = len(view.axes) == 3
