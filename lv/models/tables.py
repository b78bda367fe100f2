"""Read untrusted TOML. Every mistake is reported with its *place*: the file's name, and the key."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from lv.decoding import decode
from lv.equations.numbers import stored_setting
from lv.errors import LvError
from lv.i18n import _

MAX_FILE_BYTES = 200_000  # far more than a model or a lesson needs, yet quick to parse
MAX_TEXT = 2000  # characters in a string: a few paragraphs
_MAX_ITEMS = 100  # in a list or table; more than the parameters that a model may have
_MAX_DEPTH = 10  # parts in a dotted key, and brackets within brackets; twice what any file needs
# A string that is never closed matches too, so that no text is scanned twice.
_STRING_OR_COMMENT = (
    r'"""(?:[^"\\]+|\\[\s\S]|"(?!""))*"{0,5}|"(?:[^"\\\n]+|\\.)*"?'
    r"|'''(?:[^']+|'(?!''))*'{0,5}|'[^'\n]*'?|#.*"
)
_BRACKET_OR_LONG_KEY = rf"[\[\]{{}}]|(?:\.[ \t]*[\w-]+[ \t]*){{{_MAX_DEPTH}}}"
_REQUIRED: Any = object()  # as a default, means that the key must be there
T = TypeVar("T")


def file_text(data: bytes, place: str) -> str:
    """The text of a model, lesson, scenario or equations file, with LF line ends."""
    if len(data) > MAX_FILE_BYTES:
        raise LvError(_("{place} is too large. The limit is 200 kB.", place=place))
    return re.sub(r"\r\n?", "\n", decode(data)[0])


def _load(text: str, place: str) -> dict[str, Any]:
    """Parse TOML, unless it is too deep: tomllib takes n² bytes for a key of n parts."""
    bare = re.sub(_STRING_OR_COMMENT, lambda found: "_" + "\n" * found[0].count("\n"), text)
    depth = 0
    for token in re.finditer(_BRACKET_OR_LONG_KEY, bare):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if token[0].startswith("."):
            problem = _("{place}, line {line}: This key has too many parts. The limit is {n}.")
        elif depth > _MAX_DEPTH:
            problem = _("{place}, line {line}: Too many brackets are open. The limit is {n}.")
        else:
            continue
        line = bare.count("\n", 0, token.start()) + 1
        raise LvError(problem.format(place=place, line=line, n=_MAX_DEPTH))
    return tomllib.loads(text)


def _parse(text: str, place: str) -> dict[str, Any]:
    """Valid TOML is read as it is. Other text gets a second try, without the marks of pasting."""
    with suppress(ValueError):
        return _load(text, place)
    from lv.models.pasted_toml import odd_character, tidied  # seldom needed

    text = tidied(text)
    try:
        return _load(text, place)
    except LvError:
        raise
    except ValueError as error:
        reason = str(error)[:120]
        if character := odd_character(text, str(error)):
            reason = _("{reason}, at the character {name}", reason=reason, name=character)
        problem = _("{place} is not valid TOML: {reason}. Correct it there.")
        raise LvError(problem.format(place=place, reason=reason)) from None


def read_toml(text: str, place: str, newest_format: int) -> Table:
    """The top table of a file, whose `format` this release must know."""
    table = Table(_parse(text, place), place)
    if not 1 <= table.number("format") <= newest_format:
        raise table.error("format", _("This release reads format {n}. Update lv.", n=newest_format))
    return table


class Table:
    """A TOML table whose values are checked as they are taken.

    `place` names the file, and `path` the keys that lead to this table. A method that is given no
    default refuses a missing key.
    """

    def __init__(self, content: Mapping[str, Any], place: str, path: str = "") -> None:
        self.content = content
        self.place = place
        self.path = path

    def error(self, key: str, problem: str) -> LvError:
        """An error that names the file and the key."""
        return LvError(f"{self.place}, {self.path}{key[:40]}: {problem}")

    def check(self, key: str, read: Callable[..., T], *args: object) -> T:
        """The result of `read(*args)`. An LvError from it is given this key's place."""
        try:
            return read(*args)
        except LvError as error:
            raise self.error(key, str(error)) from None

    def allow(self, *keys: str) -> None:
        """Refuse other keys, which are most often slips of the pen."""
        for key in self.content:
            if key not in keys:
                raise self.error(key, _("Unknown key. Use one of: {keys}.", keys=", ".join(keys)))

    def _take(
        self, key: str, kinds: tuple[type, ...], wanted: str, default: Any, limit: int = _MAX_ITEMS
    ) -> Any:
        if key not in self.content:
            if default is _REQUIRED:
                raise self.error(key, _("This is missing. Add {wanted}.", wanted=wanted))
            return default
        value = self.content[key]
        # In hexadecimal, TOML can hold a number too long for Python to print.
        if type(value) not in kinds or (type(value) is int and abs(value) >= 1e300):
            raise self.error(key, _("This must be {wanted}.", wanted=wanted))
        if isinstance(value, str | list | dict) and len(value) > limit:
            raise self.error(key, _("This is too long. The limit is {n}.", n=limit))
        return value

    def text(self, key: str, default: str = _REQUIRED, limit: int = MAX_TEXT) -> str:
        """The string under a key, of at most `limit` characters."""
        return str(self._take(key, (str,), _("text in quotes"), default, limit))

    def identifier(self, key: str) -> str:
        """A string fit for a link and a command line."""
        value = self.text(key)
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}", value):
            raise self.error(key, _("Use up to 40 letters, digits and hyphens."))
        return value

    def number(self, key: str, default: float = _REQUIRED) -> float:
        """The finite number under a key."""
        value = self._take(key, (int, float), _("a number"), default)
        if not abs(value) < 1e300:
            raise self.error(key, _("This must be {wanted}.", wanted=_("a number")))
        return float(value)

    def flag(self, key: str) -> bool:
        """True or false; false if left out."""
        return bool(self._take(key, (bool,), _("true or false"), default=False))

    def _list(self, key: str, default: Any = _REQUIRED) -> Table:
        """A list, as a table with the keys [1], [2], ... so that its items are checked alike."""
        items = self._take(key, (list,), _("a list in square brackets"), default)
        content = {f"[{i}]": item for i, item in enumerate(items, 1)}
        return Table(content, self.place, f"{self.path}{key}")

    def texts(self, key: str, default: list[str] = _REQUIRED, limit: int = MAX_TEXT) -> list[str]:
        """A list of strings."""
        items = self._list(key, default)
        return [items.text(index, limit=limit) for index in items.content]

    def numbers(self, key: str, default: list[float] = _REQUIRED) -> list[float]:
        """A list of numbers."""
        items = self._list(key, default)
        return [items.number(index) for index in items.content]

    def table(self, key: str) -> Table:
        """A table; empty if left out."""
        return Table(self._take(key, (dict,), _("a table"), {}), self.place, f"{self.path}{key}.")

    def tables(self, key: str) -> list[Table]:
        """A list of tables; empty if left out."""
        items = self._list(key, [])
        return [items.table(index) for index in items.content]

    def settings(self) -> dict[str, str]:
        """Every value as the text that a link would give it."""
        wanted = _("a number, text, or true or false")
        values = {
            key: self._take(key, (str, int, float, bool), wanted, "", MAX_TEXT)
            for key in self.content
        }
        texts = {key: str(int(v) if isinstance(v, bool) else v) for key, v in values.items()}
        return {key: stored_setting(key, text) for key, text in texts.items()}
