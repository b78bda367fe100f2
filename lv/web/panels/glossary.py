"""The glossary's panel."""

from lv.i18n import _
from lv.lessons.collation import alphabetical
from lv.lessons.glossary import GLOSSARY
from lv.web.panels.base import BasePanel
from lv.web.templates.markup import Html, h


class Panel(BasePanel):
    """Lists the terms in the alphabetical order of the user's language."""

    def skeleton(self) -> Html:
        entries = [(_(term), _(meaning)) for term, meaning in GLOSSARY.items()]
        entries.sort(key=lambda entry: alphabetical(entry[0]))
        return h("dl.glossary", ((h("dt", term), h("dd", meaning)) for term, meaning in entries))
