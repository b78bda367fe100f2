"""From the bytes of a file that someone brings to its text."""

import math

from lv.errors import LvError, missing_package
from lv.i18n import _

# Offered every code page, the library reads a short Windows “Año” as “Ańo”. UTF-16 and UTF-32
# need their byte-order marks. Latin-1 has a character for each byte, so there is always a match.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "latin_1"]


def decode(data: bytes, encoding: str = "") -> tuple[str, str]:
    """A file's text, and the encoding that it was read in: the user's, or else a detected one."""
    if encoding:
        try:
            return data.decode(encoding), encoding
        except (LookupError, ValueError):
            problem = _("The file cannot be read as “{name}”. Choose another encoding.")
            raise LvError(problem.format(name=encoding[:40])) from None
    with missing_package("charset-normalizer"):
        from charset_normalizer import from_bytes

    # Its score for “messy” text is for prose: it takes UTF-8 with “−” or “×” for Windows-1252, and
    # refuses equations. So it is given one byte to score, and no limit.
    match = from_bytes(
        data,
        steps=1,
        chunk_size=1,
        threshold=math.inf,
        cp_isolation=_ENCODINGS,
        preemptive_behaviour=False,
    )[0]
    return str(match), match.encoding
