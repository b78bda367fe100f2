"""What the commands share: the scenario's arguments, and warnings."""

import argparse
import json
import sys
from collections.abc import Callable, Iterable
from typing import Any

from lv.api import runs
from lv.equations.names import canonical
from lv.equations.numbers import read_number
from lv.errors import LvError
from lv.i18n import _
from lv.solvers.factory import METHODS
from lv.state.scenario import Scenario


def scenario_command(
    commands: Any, name: str, summary: str, handler: Callable[[argparse.Namespace], int]
) -> argparse.ArgumentParser:
    """Add a command that takes a scenario."""
    parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary)
    parser.set_defaults(handler=handler)
    add = parser.add_argument_group(_("scenario")).add_argument
    many: dict[str, Any] = {"action": "append", "default": []}
    add(
        "model",
        nargs="?",
        metavar="MODEL",
        help=_("a model's id (see `lv models`) or a .toml file"),
    )
    add("--equation", **many, metavar="TEXT", help=_("instead of a model; one for each species"))
    add("--signed", action="store_true", help=_("let the equations' variables be negative"))
    add("--preset", metavar="ID", help=_("start from this preset"))
    add("--set", **many, metavar="NAME=VALUE", help=_("a parameter or an option"))
    add("--start", **many, metavar="SPECIES=VALUE", help=_("a population at t = 0"))
    add("--method", metavar="M", help=", ".join(METHODS))
    add("--dt", metavar="X", help=_("the time step"))
    add("--threshold", metavar="X", help=_("a population that falls below this is extinct"))
    return parser


def pairs(items: Iterable[str], option: str) -> dict[str, str]:
    """NAME=VALUE arguments."""
    result = {}
    for item in items:
        name, equals, value = item.partition("=")
        if not equals:
            raise LvError(_("{option} takes NAME=VALUE, not “{text}”.", option=option, text=item))
        result[name.strip()] = value.strip()
    return result


def optional_number(text: str | None, option: str) -> float | None:
    """A number, if the option was given."""
    return None if text is None else read_number(text, option)


def scenario_from(
    args: argparse.Namespace, *settings: str, guesses_needed: bool = True
) -> Scenario:
    """The scenario that the arguments describe. `settings` are options named as in a link."""
    scenario = runs.scenario(
        args.model,
        equations=args.equation,
        signed=args.signed,
        preset=args.preset,
        values=pairs(args.set, "--set"),
        start=pairs(args.start, "--start"),
        method=args.method,
        dt=args.dt,
        threshold=args.threshold,
    )
    for key in settings:
        if (text := getattr(args, key)) is not None:
            scenario = scenario.with_setting(key, text)
    if args.equation:
        reading = scenario.model.reading({})
        warn(reading.notes)
        given = {*reading.values, *map(canonical, pairs(args.set, "--set"))}
        unset = [name for name in reading.parameters if name not in given]
        if unset and guesses_needed:
            warn([_("Taken as 1, since --set gives no value: {names}.", names=", ".join(unset))])
    return scenario


def warn(sentences: Iterable[str], kind: str = "") -> None:
    """Print warnings where they stay out of the results."""
    for sentence in sentences:
        print(f"{kind or _('warning')}: {sentence}", file=sys.stderr)


def add_json(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    """Add the --json option."""
    parser.add_argument("--json", action="store_true", help=_("print the results as JSON"))
    return parser


def print_result(args: argparse.Namespace, data: object, lines: Iterable[str]) -> None:
    """Print the data as JSON if that was asked for, and otherwise the lines."""
    print(json.dumps(data, ensure_ascii=False, indent=2) if args.json else "\n".join(lines))
