"""The model's panel and the choice of method."""

from lv.i18n import language
from lv.page import simulator
from lv.web.app import App, Component
from lv.web.dom import Element, by_id
from lv.web.templates.controls import OWN_MODEL, controls, dt_range, numerics
from lv.web.templates.markup import Html, join
from lv.web.templates.shell import usual_controls, usual_scenario
from lv.web.templates.widgets import event_lines


class Controls(Component):
    """Handles the model and preset menus, and rebuilds the sliders when the equations change."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        app.actions |= {
            "model": self._model,
            "preset": lambda menu: app.do(simulator.choose_preset, menu.value),
            "see": self._see,
        }

    def _model(self, menu: Element) -> None:
        if menu.value != OWN_MODEL:
            self.app.do(simulator.choose_model, menu.value)

    def _see(self, _button: Element) -> None:
        if pointer := self.state.scenario.preset.see:
            self.app.do(simulator.choose_model, pointer.model, pointer.preset)

    def render(self) -> None:
        scenario = self.state.scenario
        own = list(self.state.library.models.values())

        def content() -> Html:
            usual = not own and scenario == usual_scenario()
            return usual_controls(language()) if usual else controls(scenario, own)

        self.region("controls").show((scenario.model, scenario.choices, own), content)
        self.region("event-lines").show(scenario.events, lambda: join(event_lines(scenario.events)))
        key = scenario.system.methods, scenario.method == "accurate", dt_range(scenario)
        self.region("numerics").show(key, lambda: numerics(scenario))
        by_id("preset").value = scenario.preset.id if scenario.is_preset else ""
