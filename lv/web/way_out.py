"""What to offer where the page's frame may forbid printing and saving."""

from collections.abc import Mapping

from js import location

from lv.i18n import _
from lv.page.address import link
from lv.page.state import State
from lv.state.links import encode
from lv.web.app import App
from lv.web.templates.markup import Html, h, join

_MOST_TEXT = 300_000  # characters; a longer text would make the box too slow to use


def address(state: State) -> str:
    """The whole address of a state."""
    return f"{location.href.partition('#')[0]}#{link(state).text}"


def page_address(page: Mapping[str, str]) -> str:
    """The whole address with these settings alone."""
    return f"{location.href.partition('#')[0]}#{encode(page.items())}"


def text_box(label: str, text: str, rows: int = 5) -> Html:
    """Text to select and copy."""
    return h("textarea.code", text, readonly=True, rows=rows, aria_label=label)


def offer(app: App, problem: str, text: str = "", carried: Mapping[str, str] | None = None) -> None:
    """Show a problem, with some text to copy and the full page, whose link has `carried` in it."""
    full = address(app.state.with_page({"embed": "", **(carried or {})}))
    copyable = h("p", _("Copy this text")), text_box(_("Copy this text"), text, 8)
    anchor = h("a", _("Open the full page"), href=full, target="_blank", rel="noopener")
    hint = _("If that link does nothing, copy this address into a new tab.")
    content = join(
        h("p", problem),
        copyable if 0 < len(text) < _MOST_TEXT else None,
        h("p", anchor),
        h("p.hint", hint),
        text_box(_("Address of the full page"), full, 2),
    )
    app.show_dialog(_("This page is in a frame"), content)
