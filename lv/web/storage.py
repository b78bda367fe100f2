"""What the browser keeps between visits. Where it keeps nothing, the page works all the same."""

import json

from js import window
from pyodide.ffi import JsException

FORMAT = 1


def load(key: str) -> object:
    """A stored value, or None."""
    try:
        match json.loads(window.localStorage.getItem(f"lv.{key}") or "null"):
            case {"format": 1, "value": value}:
                return value
    except (JsException, AttributeError, ValueError, RecursionError):
        pass
    return None


def save(key: str, value: object) -> bool:
    """Store a value; false if the browser would not."""
    try:
        window.localStorage.setItem(f"lv.{key}", json.dumps({"format": FORMAT, "value": value}))
    except (JsException, AttributeError):
        return False
    return True
