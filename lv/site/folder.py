"""Write the site to a folder, touching nothing there that lv did not write itself."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, suppress
from pathlib import Path

from lv.errors import LvError
from lv.i18n import _
from lv.site.progress import reporting

RECORD = ".lv-site"  # lists the files that lv wrote, one a line


def check_folder(folder: Path) -> None:
    """Refuse a destination that is neither new, empty, nor an earlier build."""
    with _reporting_errors(folder):
        if not folder.exists() or (folder / RECORD).is_file():
            return
        if not folder.is_dir() or any(folder.iterdir()):
            problem = _(
                "{folder} already exists and lv did not build it, so it was left alone. "
                "Give --out a new or empty folder."
            )
            raise LvError(problem.format(folder=folder))


def write_folder(files: Mapping[str, bytes], folder: Path) -> None:
    """Bring the folder up to date. Files that the user added to it, such as CNAME, stay."""
    check_folder(folder)
    record = folder / RECORD
    with _reporting_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        earlier = set(record.read_text("utf-8", "replace").splitlines() if record.exists() else ())
        # Recorded first, so that the next build recognises an interrupted one.
        _write_record(record, earlier | files.keys())
        for name, data in files.items():
            path = folder / name
            if not path.is_file() or path.read_bytes() != data:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
        _remove(earlier, keep=files, folder=folder.resolve())
        _write_record(record, files)


def _write_record(record: Path, names: Iterable[str]) -> None:
    record.write_text("".join(f"{name}\n" for name in sorted(names)), encoding="utf-8")


def _remove(names: set[str], keep: Iterable[str], folder: Path) -> None:
    """Delete the named files that are not to be kept, and never one outside the folder."""
    for name in names.difference(keep):
        path = (folder / name).resolve()
        if path.is_relative_to(folder) and path.is_file():
            path.unlink()
            with suppress(OSError):  # it still holds other files
                path.parent.rmdir()


def _reporting_errors(folder: Path) -> AbstractContextManager[None]:
    problem = _(
        "Cannot write the site to {folder} ({reason}). Give --out a folder that you can write to, "
        "with 70 MB free."
    )
    return reporting(OSError, problem, folder=folder)
