"""`lv serve` and `lv build`."""

import argparse
import contextlib
import threading
import webbrowser
from pathlib import Path
from typing import Any

from lv.errors import LvError
from lv.i18n import _

LAST_PORT = 65535


def register(subparsers: "argparse._SubParsersAction[Any]") -> None:
    """Add the two commands to the parser."""
    serve = subparsers.add_parser("serve", help=_("set up, build and serve the simulator"))
    serve.add_argument(
        "--port", type=_port, default=8000, help=_("default 8000; 0 takes any free port")
    )
    serve.add_argument(
        "--host", default="127.0.0.1", help=_("default 127.0.0.1; 0.0.0.0 serves the local network")
    )
    serve.add_argument("--no-browser", action="store_true", help=_("do not open a browser"))
    serve.set_defaults(handler=_serve)

    build = subparsers.add_parser("build", help=_("write the simulator as a site or one file"))
    build.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help=_("a new or empty folder, or one that lv built before"),
    )
    build.add_argument(
        "--single-file",
        type=Path,
        metavar="FILE.html",
        help=_("one file that works by double-click, with no network"),
    )
    build.set_defaults(handler=_build)

    for command in (serve, build):
        command.add_argument(
            "--add",
            type=Path,
            action="append",
            default=[],
            metavar="FILE_OR_FOLDER",
            help=_("include your own .toml model and lesson files; can be repeated"),
        )
        command.add_argument(
            "--wheels-from",
            metavar="URL|DIR",
            help=_("take numpy and matplotlib from this Pyodide distribution"),
        )


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > LAST_PORT:
        raise argparse.ArgumentTypeError(
            _("'{text}' is not a whole number from 0 to {last}", text=text, last=LAST_PORT)
        )
    return int(text)


def _serve(args: argparse.Namespace) -> int:
    from lv.site import SiteServer, site_files

    # Take the port first, so that a busy one is reported before a long set-up.
    with SiteServer(args.host, args.port) as server:
        server.publish(site_files(args.wheels_from, args.add))
        print(_("The simulator is at {url} (Ctrl+C stops it).", url=server.url), flush=True)
        if not args.no_browser:
            # A text-mode browser would block until it is closed.
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        with contextlib.suppress(KeyboardInterrupt):
            server.serve_forever()
    return 0


def _build(args: argparse.Namespace) -> int:
    from lv import site

    if not args.out and not args.single_file:
        raise LvError(_("Give --out a folder, or --single-file a file, or both."))
    if args.out:
        site.check_folder(args.out)
    if args.single_file:
        site.check_file(args.single_file)
    files = site.site_files(args.wheels_from, args.add)
    if args.out:
        site.write_folder(files, args.out)
        size = round(sum(map(len, files.values())) / 1e6)
        print(_("Built the site in {folder} ({size} MB).", folder=args.out, size=size))
    if args.single_file:
        site.write_file(files[site.SINGLE_FILE], args.single_file)
        size = round(len(files[site.SINGLE_FILE]) / 1e6)
        print(_("Built {file} ({size} MB).", file=args.single_file, size=size))
    return 0
