"""`lv collect`."""

import argparse
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lv.api.runs import read_file
from lv.cli.arguments import warn
from lv.errors import LvError
from lv.i18n import _
from lv.jobs import finish

_HIDDEN = (".", "__MACOSX")
_MAX_ENTRIES = 20_000  # under one folder; room for each sheet to come in folders of its own


def register(commands: Any) -> None:
    """Add the command."""
    parser = commands.add_parser(
        "collect", help=_("mark handed-in sheets, and print them as one CSV table")
    )
    parser.add_argument(
        "places",
        nargs="+",
        metavar="FILE_OR_FOLDER",
        help=_("sheets, and any .toml lessons or models that they need"),
    )
    parser.set_defaults(handler=_collect)


def _files(place: Path) -> Iterator[Path]:
    """The file itself, or those in and under a folder that are not hidden."""
    if not place.is_dir():
        yield place
    seen = 0
    for parent, folders, files in os.walk(place):
        folders[:] = (name for name in folders if not name.startswith(_HIDDEN))
        paths = (Path(parent, name) for name in files if not name.startswith(_HIDDEN))
        yield from filter(Path.is_file, paths)
        if (seen := seen + len(folders) + len(files)) > _MAX_ENTRIES:
            problem = _(
                "{folder} holds more than {n:,} files and folders. Give the folder that holds "
                "the sheets."
            )
            raise LvError(problem.format(folder=place, n=_MAX_ENTRIES))


def _collect(args: argparse.Namespace) -> int:
    from lv.lessons.collecting import check_count, class_csv, collect  # other commands need none
    from lv.lessons.library import Library
    from lv.lessons.sheets import MAX_SHEET_BYTES

    paths: dict[str, tuple[int, Path]] = {}
    for order, place in enumerate(args.places):
        for path in _files(Path(place)):
            paths.setdefault(os.path.realpath(path), (order, path))
            check_count(len(paths))
    if not paths:
        raise LvError(_("There are no files there. Give the folder that holds the sheets."))
    files = [(str(path), read_file(path, MAX_SHEET_BYTES)) for _at, path in sorted(paths.values())]
    rows = finish(collect(files, Library())).rows
    sys.stdout.write(class_csv(rows).replace("\r\n", "\n"))
    warn(f"{row.files[0]}: {note}" for row in rows for note in row.notes)
    return 0
