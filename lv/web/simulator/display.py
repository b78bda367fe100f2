"""Language, projector mode and embedding."""

from js import Event, document, history, location, navigator, window

from lv.i18n import LANGUAGES, _, language, use_language
from lv.state.links import to_link
from lv.web.app import App, Component
from lv.web.dom import Element, by_id, set_mode


def choose_language(page: dict[str, str]) -> None:
    """Switch to the link's language, or else to the first of the browser's that lv has."""
    wanted = [page.get("lang", ""), *(tag.partition("-")[0] for tag in navigator.languages)]
    use_language(next((code for code in wanted if code in LANGUAGES), "en"))
    document.documentElement.lang = language()
    document.title = _("Lotka-Volterra laboratory")


def prefers_stillness() -> bool:
    """Whether runs should wait for Play, even where they would start by themselves."""
    return bool(window.matchMedia("(prefers-reduced-motion: reduce)").matches)


class Display(Component):
    """Applies the link's language, projector and embed settings, which a teacher can hand out."""

    def __init__(self, app: App) -> None:
        self._app = app
        self._modes: list[bool] = []
        app.actions |= {"projector": self._projector, "language": self._language}

    def _projector(self, switch: Element) -> None:
        self._app.page.pop("projector", None)
        self._app.page |= {"projector": "1"} if switch.checked else {}

    def _language(self, menu: Element) -> None:
        self._app.page["lang"] = menu.value

    def render(self) -> None:
        app = self._app
        wanted = app.page.get("lang")
        if wanted in LANGUAGES and wanted != language():
            history.replaceState(None, "", "#" + to_link(app.session.scenario, app.page))
            location.reload()
        modes = {name: app.page.get(name) == "1" for name in ("projector", "embed")}
        if list(modes.values()) != self._modes:
            self._modes = list(modes.values())
            for name, on in modes.items():
                set_mode(name, on=on)
            by_id("projector").checked = modes["projector"]
            window.dispatchEvent(Event.new("lv:restyle"))
