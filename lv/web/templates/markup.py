"""HTML that is escaped unless it was built here."""

from collections.abc import Iterable
from html import escape
from typing import Union

_VOID = {"input", "img", "br", "hr"}


class Html(str):
    """Markup that is safe as it stands."""

    __slots__ = ()


Child = Union[str, Iterable["Child"], None]  # noqa: UP007 - recursive


def join(*children: Child) -> Html:
    """Children one after another. Plain strings are escaped."""
    pieces = []
    for child in children:
        if isinstance(child, str):
            pieces.append(child if isinstance(child, Html) else escape(child))
        elif child is not None:
            pieces.append(join(*child))
    return Html("".join(pieces))


def h(selector: str, /, *children: Child, **attributes: object) -> Html:
    """An element, as in h("p.note", "Text", aria_live="off"). False or None drops an attribute."""
    tag, *classes = selector.split(".")
    opening = f'{tag} class="{" ".join(classes)}"' if classes else tag
    for name, value in attributes.items():
        if value is not None and value is not False:
            text = "" if value is True else escape(str(value))
            opening += f' {name.rstrip("_").replace("_", "-")}="{text}"'
    return Html(f"<{opening}>" if tag in _VOID else f"<{opening}>{join(*children)}</{tag}>")
