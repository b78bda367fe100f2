"""Undo what word processors, web pages and chats do to TOML. Only text that fails comes here."""

import re
import unicodedata

_FENCED = re.compile(
    r"^[ \t]*(```+|~~~+)[ \t]*(?:\w+[ \t]*)?$(.*?)(?:^[ \t]*\1[ \t]*$|\Z)", re.MULTILINE | re.DOTALL
)
_SPACES = "\u00a0\u2000-\u200a\u202f\u3000"
_INVISIBLE = "\u200b-\u200f\u2060\ufeff\u00ad"
_DOUBLE, _SINGLE = '"“”„‟', "'‘’‚"
# What may follow a string: a comment, the end of its line, list or table, or the next item or key.
_AFTER = (
    rf"(?=[ \t{_SPACES}{_INVISIBLE}]*"
    rf"(?:$|[#\]}}=]|,[ \t{_SPACES}]*(?:$|[#\]\[{{{_DOUBLE}{_SINGLE}]|[\w-]+[ \t{_SPACES}]*=)))"
)
_TOKEN = re.compile(
    # Comments and sound strings are matched so that what is inside them stays as it is.
    r"(?P<kept>#.*|\"\"\"(?s:\\.|[^\\])*?\"{3,5}|'''(?s:.)*?'{3,5}"
    rf"|\"(?:\\.|[^\"\\\n])*\"{_AFTER}|'[^'\n]*'{_AFTER})"
    rf"|[{_DOUBLE}]{{3}}(?P<long>(?s:.)*?)[{_DOUBLE}]{{3}}{_AFTER}"
    rf"|(?![{_DOUBLE}]{{3}})[{_DOUBLE}](?P<basic>.{{0,2000}}?)[{_DOUBLE}]{_AFTER}"
    rf"|[{_SINGLE}](?P<literal>.{{0,2000}}?)[{_SINGLE}]{_AFTER}"
    rf"|(?P<space>[{_SPACES}])|(?P<minus>[−–](?=\d))|[{_INVISIBLE}]"
    # A quotation mark that never closes, or is escaped outside a string, ends the mending, which
    # would otherwise take n² steps.
    rf"|(?P<rest>\\?[{_DOUBLE}{_SINGLE}](?s:.*))",
    re.MULTILINE,
)


def tidied(text: str) -> str:
    """The text out of its Markdown fence, with plain quotes and spaces. No line moves."""
    fence = _FENCED.search(text)
    # A fence below the first key is within a string, or else the text has other faults.
    if fence and not re.search(r"^[^\S\n]*[\w-]+\s*=", text[: fence.start()], re.MULTILINE):
        text = "\n" * text.count("\n", 0, fence.start()) + fence[2]
    return _TOKEN.sub(_plain, text)


def _plain(token: re.Match[str]) -> str:
    quotes = {"long": '"""', "basic": '"', "literal": "'"}
    if (name := token.lastgroup or "") in quotes:
        return quotes[name] + token[name] + quotes[name]
    return {"kept": token[0], "rest": token[0], "space": " ", "minus": "-"}.get(name, "")


def odd_character(text: str, reason: str) -> str:
    """The character at which tomllib gave up, with its name, if it is beyond ASCII; or nothing."""
    place = re.search(r"line (\d+), column (\d+)", reason)
    char = text.split("\n")[int(place[1]) - 1][int(place[2]) - 1 :][:1] if place else ""
    if char.isascii():
        return ""
    return f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip()
