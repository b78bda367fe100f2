"""The model and lesson files that the user has opened, kept between visits."""

from contextlib import suppress

from lv.errors import LvError
from lv.lessons.library import Library
from lv.web import storage


def stored_library() -> Library:
    """The files kept from earlier visits. Models are read first, since lessons may use them."""
    library, stored = Library(), storage.load("files")
    for name, text in sorted(stored.items(), reverse=True) if isinstance(stored, dict) else ():
        with suppress(LvError):
            library.add(str(text), name)
    return library


def keep(library: Library) -> None:
    """Store a library's files for the next visit."""
    storage.save("files", library.texts)
