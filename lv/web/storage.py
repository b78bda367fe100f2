"""What the browser keeps between visits. Where it keeps nothing, the page works all the same."""

import json

from js import window
from pyodide.ffi import JsException

_FORMAT = 1  # stored with each value, so that a later layout can be told from this one


def load(key: str) -> object:
    """A stored value, or None."""
    try:
        match json.loads(window.localStorage.getItem(f"lv.{key}") or "null"):
            case {"format": stored, "value": value} if stored == _FORMAT:
                return value
    except (JsException, AttributeError, ValueError, RecursionError):
        pass
    return None


def save(key: str, value: object) -> bool:
    """Store a value; false if the browser would not."""
    try:
        window.localStorage.setItem(f"lv.{key}", json.dumps({"format": _FORMAT, "value": value}))
    except (JsException, AttributeError):
        return False
    return True
