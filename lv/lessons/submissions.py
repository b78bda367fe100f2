"""Handed-in files as a course site such as Moodle or Canvas gives them: in a zip file."""

import io
import re
import zipfile
from collections import deque
from collections.abc import Sequence

from lv.errors import LvError
from lv.i18n import _
from lv.jobs import Job
from lv.lessons.sheets import MAX_SHEET_BYTES

MAX_SHEETS = 2_000  # several large classes
MAX_ZIP_BYTES = 200_000_000  # of all zip files together, and again of what is unpacked from them
MAX_ENTRIES = 20_000  # in one folder or zip file; room for each sheet to have folders of its own
HIDDEN = (".", "__MACOSX")
_MAX_DEPTH = 3  # a student's zip file, in the course's, in the teacher's
_ENTRY_MARK = b"PK\x01\x02"  # starts each entry of a zip file's table of contents
_ENCRYPTED = 1  # a bit of an entry's flags
# Moodle has "Ann Lee_12_assignsubmission_file/", and Canvas "leeann_LATE_123_456_sheet.html".
_SUBMITTER = re.compile(
    r"([^/]+_\d+)_assignsubmission_|([^_/]+(?:_LATE)?_\d{3,})_(?:\d{3,}_[^/]*|text|link)\.\w+$",
    re.IGNORECASE,
)

# A file's path, and its bytes or the reason why there are none.
Submission = tuple[str, bytes | LvError]


def is_zip(path: str) -> bool:
    """Whether a file is to be unpacked. This goes by name, since a .docx is a zip file too."""
    return path.lower().endswith(".zip")


def submitter(path: str) -> str:
    """The course site's name and number for whoever handed a file in; empty if it has none."""
    found = filter(None, map(_SUBMITTER.match, reversed(path.split("/"))))
    return next((match[1] or match[2] for match in found), "")


def check_amount(files: int, zip_bytes: int = 0) -> None:
    """Refuse more than can be collected at once."""
    if files > MAX_SHEETS:
        raise LvError(_("That is more than {n:,} sheets. Collect them in parts.", n=MAX_SHEETS))
    if zip_bytes > MAX_ZIP_BYTES:
        problem = _("That is more than {n} MB of zip files. Unpack them, and give their folder.")
        raise LvError(problem.format(n=MAX_ZIP_BYTES // 10**6))


def _damaged() -> LvError:
    return LvError(_("The zip file is damaged or cut short. Download it, or ask for it, again."))


def _too_much() -> LvError:
    problem = _(
        "This zip file was not opened, since the limits are {n:,} files and {size} MB once "
        "unpacked. Collect the sheets in parts."
    )
    return LvError(problem.format(n=MAX_SHEETS, size=MAX_ZIP_BYTES // 10**6))


def _opened(data: bytes) -> zipfile.ZipFile:
    if data.count(_ENTRY_MARK) > MAX_ENTRIES:  # zipfile would read them all first
        raise _too_much()
    try:
        try:  # macOS writes names in UTF-8 without saying so
            return zipfile.ZipFile(io.BytesIO(data), metadata_encoding="utf-8")
        except UnicodeDecodeError:
            return zipfile.ZipFile(io.BytesIO(data))
    except Exception:  # zipfile lets through whatever struct raises
        raise _damaged() from None


def _path(entry: zipfile.ZipInfo) -> str:
    return entry.filename.replace("\\", "/").removeprefix("./")


def _files_in(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """The entries that are neither folders nor hidden. Refuses any that cannot be unpacked."""
    entries = [
        entry
        for entry in archive.infolist()
        if (parts := _path(entry).split("/"))[-1] and not any(p.startswith(HIDDEN) for p in parts)
    ]
    if not entries:
        raise LvError(_("This zip file is empty."))
    if any(entry.flag_bits & _ENCRYPTED for entry in entries):
        raise LvError(_("This zip file has a password. Unpack it, and give its folder."))
    # zipfile cannot bound what the other methods unpack to.
    if {entry.compress_type for entry in entries} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise LvError(_("lv cannot unpack this kind of zip file. Unpack it, and give its folder."))
    return entries


def too_large() -> LvError:
    """The error for a file that is larger than any sheet."""
    return LvError(_("This file is too large to be a sheet of answers."))


def _is_wanted(entry: zipfile.ZipInfo) -> bool:
    return entry.file_size <= MAX_SHEET_BYTES or is_zip(entry.filename)


def _content(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes | LvError:
    if not _is_wanted(entry):
        return too_large()
    try:
        # With a size given, an entry that lies about its size is not unpacked beyond it.
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except Exception:  # zipfile lets through whatever zlib raises
        return _damaged()


def unzipped(files: Sequence[tuple[str, bytes]]) -> Job[list[Submission]]:
    """These files, with each zip file replaced by those in it, as "class.zip/folder/sheet.html".

    A zip file that cannot be opened stays, with the reason, so that it spoils no other.
    """
    check_amount(len(files), sum(len(data) for path, data in files if is_zip(path)))
    found: list[Submission] = []
    waiting = deque[tuple[str, bytes | LvError, int]]((path, data, 1) for path, data in files)
    room = MAX_ZIP_BYTES
    while waiting:
        path, data, depth = waiting.popleft()
        if isinstance(data, LvError) or not is_zip(path):
            found.append((path, data))
            continue
        yield None
        try:
            if depth > _MAX_DEPTH:
                raise LvError(_("This zip file is inside too many others. Unpack it first."))
            entries = _files_in(archive := _opened(data))
            size = sum(max(e.file_size, e.compress_size) for e in entries if _is_wanted(e))
            if size > room or len(found) + len(waiting) + len(entries) > MAX_SHEETS:
                raise _too_much()
        except LvError as error:
            found.append((path, error))
            continue
        room -= size
        for entry in entries:
            waiting.append((f"{path}/{_path(entry)}", _content(archive, entry), depth + 1))
            yield None
    return found
