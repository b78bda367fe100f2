"""Elements of the document, and the proxies that listen to them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from js import document, lvBridge
from pyodide.ffi import create_proxy

from lv.equations.numbers import plain
from lv.errors import LvError
from lv.i18n import language
from lv.web.templates.markup import Html

Element = Any
Handler = Callable[[Any], None]
_NOTHING_YET = object()
_REGIONS: dict[str, "Region"] = {}


def by_id(name: str) -> Element:
    """An element, or a false value if there is none."""
    return document.getElementById(name)


def find_all(root: Element, selector: str) -> Iterator[Element]:
    """The matching elements inside one."""
    yield from root.querySelectorAll(selector)


def set_mode(name: str, *, on: bool) -> None:
    """Set or clear <html data-name>, which the styles follow.

    They could ask with :has(), but then every changed text would restyle dozens of elements.
    """
    document.documentElement.toggleAttribute(f"data-{name}", on)


def put(box: Element, text: str) -> None:
    """Write a number in a box as lv stores it. Its default value remembers that lv wrote it."""
    selected = box.matches(":focus") and not box.selectionStart and box.selectionEnd
    box.value = box.defaultValue = text
    for mark in ("aria-invalid", "data-question", "data-refused"):
        box.removeAttribute(mark)
    if selected:  # as after Tab, so that typing still replaces it
        box.select()


def show_text(box: Element, text: str) -> None:
    """Make a box, if there is one, show the value in use, unless it holds other typed text."""
    untouched = box and not box.matches("[data-typed]")
    if untouched and text != (box.defaultValue if box.ariaInvalid else box.value):
        put(box, text)


def write_text(box: Element, text: str) -> None:
    """Set the text of a box whose every keystroke goes into the state. Its cursor stays put."""
    if box and box.value != text:
        box.value = text


def on_choice(then: Callable[[str], None]) -> Callable[[Element], None]:
    """An action for a menu of commands, which goes back to its heading."""

    def choose(menu: Element) -> None:
        value, menu.value = menu.value, ""
        if value:
            then(value)

    return choose


def entered(control: Element, *, whole: bool = False) -> str:
    """A control's value. A number box's is read in the page's language, and shown as it was read.

    Raises LvError, with a question, if it could be two numbers. `whole` says that it is a count.
    """
    text: str = control.value
    if control.matches("input.number"):
        try:
            text = text if text == control.defaultValue else plain(text, language(), whole=whole)
        except LvError as question:
            control.ariaInvalid, control.dataset.question = "true", str(question)
            raise
        put(control, text)
    return text


@contextmanager
def refusing(control: Element) -> Iterator[None]:
    """If what a text box holds is refused, mark it. Its default value stays the one in use."""
    is_box = control.type == "text"
    in_use = control.defaultValue if is_box else ""
    try:
        yield None
    except LvError as error:
        if is_box and not control.hasAttribute("data-question"):
            text, control.defaultValue = control.value, in_use
            control.value, control.ariaInvalid, control.dataset.refused = text, "true", str(error)
        raise


def ask_again(*, refused: bool = False) -> None:
    """Raise the question of a box whose number is not yet in force, and put the cursor there.

    With `refused`, do so too for one whose text was refused outright.
    """
    marks = "[data-question]" + ", [data-refused]" * refused
    for box in find_all(document, f":is({marks}):is([data-setting], [data-do])"):
        if folded := box.closest("details"):
            folded.open = True
        box.focus()
        if box.matches(":focus"):  # one that is out of sight could not be answered
            raise LvError(box.getAttribute("data-question") or box.dataset.refused)


def listen(target: Element, handlers: Mapping[str, Handler]) -> None:
    """Handle the events of something that lasts as long as the page. A key may name several."""
    for events, handler in handlers.items():
        for event in events.split():
            target.addEventListener(event, create_proxy(handler))


def delegate(events: str, selector: str, handler: Handler) -> None:
    """Handle some events of every element that matches a selector, whenever it is made."""
    for event in events.split():
        lvBridge.boxes.delegate(event, selector, create_proxy(handler))


class Region:
    """An element whose content is rebuilt only when what it shows has changed."""

    def __init__(self, element: Element) -> None:
        self.element = element
        self._key: object = _NOTHING_YET

    def show(self, key: object, make: Callable[[], Html]) -> bool:
        """Rebuild if the key is new, keeping the focus and the scroll. True if it was rebuilt."""
        if key == self._key:
            return False
        self._key = key
        lvBridge.boxes.rebuild(self.element, make())
        return True

    def fill(self, html: Html) -> bool:
        """Show some HTML that is cheap to make."""
        return self.show(html, lambda: html)


def region(element_id: str) -> Region:
    """The region of an element. It starts afresh when one around it has been rebuilt."""
    known = _REGIONS.get(element_id)
    if not (known and known.element.isConnected):
        known = _REGIONS[element_id] = Region(by_id(element_id))
    return known


class Texts:
    """The texts of some elements, written in one call to JavaScript and only when they differ."""

    def __init__(self, *elements: Element) -> None:
        self._write = lvBridge.textWriter(*elements)
        self._shown: tuple[str, ...] = ()

    def set(self, *texts: str) -> None:
        """Show a text in each element."""
        if texts != self._shown:
            self._shown = texts
            self._write(*texts)
