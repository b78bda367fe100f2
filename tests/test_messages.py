import runpy
from pathlib import Path

from babel.messages.pofile import read_po

ROOT = Path(__file__).parent.parent
MESSAGES = runpy.run_path(ROOT / "scripts" / "messages.py")["messages"]()


def test_the_template_is_up_to_date():
    with (ROOT / "lv" / "locale" / "lv.pot").open("rb") as file:
        listed = {message.id for message in read_po(file) if message.id}
    assert listed == set(MESSAGES), "run scripts/messages.py"
    assert {"Play", "Balanced cycles", "Loading Python…"} <= listed
