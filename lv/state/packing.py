"""A file's text, compressed to go in a link."""

import base64
import zlib

from lv.errors import LvError
from lv.i18n import _
from lv.models.tables import MAX_FILE_BYTES

MAX_IN_LINK = 30_000  # characters, which leaves room in an address for the scenario


def check_length(packed_length: int, size: int = 0) -> None:
    """Refuse a file that is too long for a link, packed or unpacked."""
    if packed_length > MAX_IN_LINK or size > MAX_FILE_BYTES:
        text = _(
            "A lesson or model in a link can have {n:,} characters, and 200 kB once unpacked. Use "
            "its file instead."
        )
        raise LvError(text.format(n=MAX_IN_LINK))


def packed(text: str) -> str:
    """A file's text for a link. Raises LvError if it is too long for one."""
    result = base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")
    check_length(len(result), len(text.encode()))
    return result


def unpacked(text: str) -> str:
    """The text that was `packed`. Nothing past the limit is inflated."""
    check_length(len(text))
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(base64.urlsafe_b64decode(text + "==="), MAX_FILE_BYTES + 1)
    except (ValueError, zlib.error):
        data = b""
    check_length(len(text), len(data))
    if not (data and inflater.eof):
        raise LvError(
            _(
                "The lesson or model in this link is damaged, or the link was cut short. Ask for "
                "it again, or for its file."
            )
        )
    return data.decode(errors="replace")
