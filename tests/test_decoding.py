import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from lv.decoding import decode
from lv.errors import LvError

ROOT = Path(__file__).parent.parent
SHORT = [
    "Año",
    "t,Kühe\n1,5\n2,6",
    "N’ = r·N×(1–N/K)",
    "x' = α·x − β·x²",
    "r = 0.5 d⁻¹",
    "兔子",
    "é",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_text_comes_back_as_it_was_saved(encoding):
    """The manual's lines are full of the symbols that a detector takes for noise."""
    pages = (path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md"))
    lines = [line for page in pages for line in page.splitlines() if not line.isascii()]
    saved = {}
    for text in [*SHORT, *lines]:
        with suppress(UnicodeEncodeError):
            saved[text] = text.encode(encoding)
    assert len(saved) > len(SHORT)
    assert [text for text, data in saved.items() if decode(data)[0] != text] == []


def test_any_bytes_give_text():
    assert decode(b"") == ("", "utf_8")
    assert len(decode(bytes(range(256)))[0]) == 256
    assert decode(b"\xff\xfe\x00")[0]


def test_the_users_encoding_is_obeyed_or_refused():
    assert decode("рысь".encode("cp1251"), "windows-1251") == ("рысь", "windows-1251")
    for name in ("utf-8", "klingon", "hex"):
        with pytest.raises(LvError, match=f"cannot be read as “{name}”"):
            decode(b"A\xf1o", name)


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "charset_normalizer", None)
    with pytest.raises(LvError, match="pip install charset-normalizer"):
        decode(b"a")


def test_the_libraries_are_not_loaded_until_they_are_needed():
    code = "import sys, lv; lv.run(lv.scenario('classic'), 1); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "lv.decoding" in loaded
    assert not {"charset_normalizer", "tomli_w", "python_calamine"} & set(loaded)
