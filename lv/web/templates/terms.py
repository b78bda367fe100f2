"""Technical terms in a sentence, as buttons that open their definitions."""

import re
from functools import cache

from lv.equations.numbers import with_powers
from lv.i18n import _, language
from lv.lessons.glossary import GLOSSARY, OTHER_FORMS
from lv.web.templates.markup import Html, h, join
from lv.web.templates.widgets import button, unbroken


@cache
def _terms(_language: str) -> tuple[re.Pattern[str], dict[str, str]]:
    """A pattern for every term in a language, plural or not, and the glossary's key for each."""
    keys = {_(term).lower(): term for term in GLOSSARY}
    keys |= {_(form).lower(): term for form, term in OTHER_FORMS.items()}
    longest_first = "|".join(map(re.escape, sorted(keys, key=len, reverse=True)))
    return re.compile(rf"\b({longest_first})(?:e?s)?\b", re.IGNORECASE), keys


def defined(text: str, term: str) -> Html:
    """A text that opens the definition of one of the glossary's terms."""
    return button(text, "define", term, "term")


def with_terms(text: str) -> Html:
    """A text in which the first use of each of the glossary's terms can be tapped."""
    text = with_powers(text)
    (pattern, keys), pieces, done, seen = _terms(language()), list[str](), 0, {""}
    for found in pattern.finditer(text):
        if (term := keys.get(found[1].lower(), "")) not in seen:
            seen.add(term)
            # A line may break after a button, even before a full stop.
            after = re.split(r"[^).,;:]", text[found.end() :], maxsplit=1)[0]
            tapped = defined(found[0], term)
            pieces += unbroken(text[done : found.start()]), h("span.unbroken", tapped, after)
            done = found.end() + len(after)
    return join(pieces, unbroken(text[done:]))


def definition(term: str) -> tuple[str, Html]:
    """A term and its meaning, for a dialog."""
    return _(term), h("p", _(GLOSSARY[term]))
