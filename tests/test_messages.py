import runpy
from pathlib import Path
from string import Formatter

from babel.messages.pofile import read_po

from lv.i18n import catalogue

ROOT = Path(__file__).parent.parent
MESSAGES = runpy.run_path(ROOT / "scripts" / "messages.py")["messages"]()


def placeholders(text):
    """Each {field} and its format. Spanish drops the thousands comma, which is its decimal mark."""
    parts = Formatter().parse(text.replace(":,}", "}"))
    return {tuple(field) for _, *field in parts if field[0] is not None}


def test_the_template_is_up_to_date():
    with (ROOT / "lv" / "locale" / "lv.pot").open("rb") as file:
        listed = {message.id for message in read_po(file) if message.id}
    assert listed == set(MESSAGES), "run scripts/messages.py"
    assert {"Play", "Balanced cycles", "Loading Python…"} <= listed


def test_babel_reads_the_spanish_catalogue_as_lv_does():
    with (ROOT / "lv" / "locale" / "es.po").open("rb") as file:
        entries = read_po(file, abort_invalid=True)
    assert {m.id: m.string for m in entries if m.id and m.string} == catalogue("es")


def test_every_message_is_translated_into_spanish():
    missing = [message for message in MESSAGES if message not in catalogue("es")]
    assert not missing, "run scripts/messages.py, then translate these in lv/locale/es.po"


def test_translations_keep_their_placeholders():
    for english, spanish in catalogue("es").items():
        assert placeholders(spanish) == placeholders(english), english
