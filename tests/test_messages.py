import gettext
import runpy
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from lv import i18n
from lv.charts.builders.ensemble import count_runs
from lv.i18n import BETWEEN_FORMS, catalogue

ROOT = Path(__file__).parent.parent
SCRIPT = runpy.run_path(ROOT / "scripts" / "messages.py")
MESSAGES = SCRIPT["messages"]()
DRAFT = """
#, python-brace-format, fuzzy
msgid "Play"
msgstr "Jugar"

#, fuzzy
#~ msgid "Gone"
#~ msgstr "Ido"

# Not "fuzzy" any more.
msgid "Stop"
msgstr ""
"Pa"
"rar"

msgid "{n} row"
msgid_plural "{n} rows"
msgstr[0] "{n} fila"
msgstr[1] ""
"""


def joined(forms):
    return forms if isinstance(forms, str) else BETWEEN_FORMS.join(forms)


def placeholders(text):
    """Each {field} and its format. Spanish drops the thousands comma, which is its decimal mark."""
    parts = Formatter().parse(text.replace(":,}", "}").replace(":,", ":"))
    return {tuple(field) for _, *field in parts if field[0] is not None}


def test_the_template_is_up_to_date():
    with (ROOT / "lv" / "locale" / "lv.pot").open("rb") as file:
        listed = {message.id for message in read_po(file) if message.id}
    assert listed == set(MESSAGES), "run scripts/messages.py"
    assert {"Play", "Balanced cycles", "Loading Python…"} <= listed


def test_babel_reads_the_spanish_catalogue_as_lv_does():
    with (ROOT / "lv" / "locale" / "es.po").open("rb") as file:
        entries = read_po(file, abort_invalid=True)
    assert {joined(m.id): joined(m.string) for m in entries if m.id and m.string} == catalogue("es")


def test_every_message_is_translated_into_spanish():
    missing = [message for message in MESSAGES if joined(message) not in catalogue("es")]
    assert not missing, "run scripts/messages.py, then translate these in lv/locale/es.po"


def test_translations_keep_their_placeholders():
    for english, spanish in catalogue("es").items():
        for pair in zip(english.split(BETWEEN_FORMS), spanish.split(BETWEEN_FORMS), strict=True):
            assert placeholders(pair[0]) == placeholders(pair[1]), english
        assert ":," not in spanish, english


@pytest.mark.parametrize(
    ("code", "expected"),
    [("en", "0 runs, 1 run, 2 runs"), ("es", "0 simulaciones, 1 simulación, 2 simulaciones")],
)
def test_a_noun_agrees_with_its_count(code, expected):
    i18n.use_language(code)
    try:
        assert ", ".join(map(count_runs, range(3))) == expected
    finally:
        i18n.use_language("en")


@pytest.mark.parametrize("code", sorted(i18n.LANGUAGES.keys() - {"en"}))
def test_lv_chooses_the_form_that_the_catalogues_header_does(code):
    with (ROOT / "lv" / "locale" / f"{code}.po").open("rb") as file:
        stated = gettext.c2py(read_po(file).plural_expr)
    counts = [*range(200), 10**6]
    assert [i18n.plural_form(code, n) for n in counts] == [stated(n) for n in counts]


def test_fuzzy_and_unfinished_translations_are_kept_but_not_used(tmp_path):
    assert i18n.read_po(DRAFT) == i18n.read_po(DRAFT.replace("\n", "\r\n")) == {"Stop": "Parar"}
    path = tmp_path / "de.po"
    path.write_text('msgid ""\nmsgstr ""\n' + DRAFT, encoding="utf-8")
    SCRIPT["update"](path, ["Play", "Stop", ("{n} row", "{n} rows")])
    updated = path.read_text(encoding="utf-8")
    assert i18n.read_po(updated) == {"Stop": "Parar"}
    assert '#, fuzzy\nmsgid "Play"\nmsgstr "Jugar"' in updated
    assert 'msgstr[0] "{n} fila"' in updated
