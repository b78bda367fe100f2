"""What the browser keeps: between visits, or for as long as one tab is open.

Where it keeps nothing, values last until the page is left, and the page works all the same.
"""

import json
import re
from contextlib import suppress
from typing import Any

from js import Object, location, navigator, window
from pyodide.ffi import JsException

_FORMAT = 1  # stored with each value, so that a later layout can be told from this one
# Moodle puts a file in a folder with a new number each time that its page is edited.
_REVISION = re.compile(r"(?<=/content/)\d+(?=/)")


def name_of(key: str) -> str:
    """A key as it is stored. Sites on one host share their storage, so each adds its folder."""
    # The single file may be moved or renamed, and is still the same site.
    site = "file" if location.protocol == "file:" else location.pathname.rpartition("/")[0] + "/"
    return f"lv.{key}@{_REVISION.sub('*', site)}"


def _area(*, tab: bool) -> Any:
    return window.sessionStorage if tab else window.localStorage


def load_all(key: str, *, tab: bool = False) -> dict[str, object]:
    """Every value that this site has stored under a key, by the name's ending, the latest last.

    Earlier releases kept a name for each of Moodle's folders, and before that one for all sites.
    """
    found, own = {}, name_of(key)
    with suppress(JsException, AttributeError):
        area = _area(tab=tab)
        names = [name for name in Object.keys(area) if _REVISION.sub("*", name) == own]
        for name in sorted(names, key=lambda n: (n == own, len(n), n)) or [f"lv.{key}"]:
            with suppress(ValueError, RecursionError):
                match json.loads(area.getItem(name) or "null"):
                    case {"format": stored, "value": value} if stored == _FORMAT:
                        found[name.removeprefix(f"lv.{key}")] = value
    return found


def load(key: str, *, tab: bool = False) -> object:
    """A stored value, or None. With `tab`, one that is this tab's own."""
    return next(reversed(load_all(key, tab=tab).values()), None)


def save(key: str, value: object, *, tab: bool = False) -> bool:
    """Store a value; false if the browser would not."""
    try:
        _area(tab=tab).setItem(name_of(key), json.dumps({"format": _FORMAT, "value": value}))
    except (JsException, AttributeError):
        return False
    return True


def ask_to_persist() -> None:
    """Ask the browser not to erase what is stored when it is short of room, or the site unused."""
    with suppress(JsException, AttributeError):
        navigator.storage.persist().catch(window.Boolean)
