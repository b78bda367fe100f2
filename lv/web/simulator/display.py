"""Language, projector mode and embedding."""

import re

from js import Event, document, location, navigator, window

from lv.i18n import LANGUAGES, _, language, use_language
from lv.page.state import State
from lv.web.app import App, Component
from lv.web.dom import by_id, set_mode
from lv.web.simulator.address import write_address


def choose_language(link: str) -> None:
    """Switch to a link's language, or else to the first of the browser's that lv has."""
    named = re.findall(r"[#&]lang=([^&]*)", link)[-1:]
    wanted = [*named, *(tag.partition("-")[0] for tag in navigator.languages)]
    use_language(next((code for code in wanted if code in LANGUAGES), "en"))
    document.documentElement.lang = language()
    document.title = _("Lotka-Volterra laboratory")


def prefers_stillness() -> bool:
    """Whether runs should wait for Play, even where they would start by themselves."""
    return bool(window.matchMedia("(prefers-reduced-motion: reduce)").matches)


class Display(Component):
    """Applies the link's language, projector and embed settings, which a teacher can hand out."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._modes: list[bool] = []
        app.actions |= {
            "projector": lambda switch: app.do(
                State.with_page, {"projector": "1" * switch.checked}
            ),
            "language": lambda menu: app.do(State.with_page, {"lang": menu.value}),
        }

    def render(self) -> None:
        state = self.state
        if (wanted := state.page.get("lang")) in LANGUAGES and wanted != language():
            write_address(state)
            location.reload()
        modes = {name: state.page.get(name) == "1" for name in ("projector", "embed")}
        if list(modes.values()) != self._modes:
            self._modes = list(modes.values())
            for name, on in modes.items():
                set_mode(name, on=on)
            by_id("projector").checked = modes["projector"]
            window.dispatchEvent(Event.new("lv:restyle"))
