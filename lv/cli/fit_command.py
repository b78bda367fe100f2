"""`lv fit`."""

import argparse
import shlex
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from lv.api import experiments
from lv.charts.builders.fit import LOSSES, estimates_table, model_label, ranking_table, summary
from lv.cli.arguments import add_json, pairs, print_result, scenario_command, scenario_from, warn
from lv.cli.experiment_commands import add_out, aligned
from lv.data.candidates import candidate_models
from lv.data.columns import assign_columns
from lv.data.dataset import AmbiguousError, Observations, ReadOptions
from lv.data.score import started_at_data
from lv.equations.numbers import read_whole
from lv.errors import LvError
from lv.experiments.fit_results import Fit, FitOptions
from lv.i18n import _


def register(commands: Any) -> None:
    """Add the command."""
    parser = add_json(scenario_command(commands, "fit", _("fit a model to a table"), _fit))
    add = parser.add_argument
    add(
        "--data",
        required=True,
        metavar="FILE",
        help=_("a table, or hare-lynx for the built-in record"),
    )
    add(
        "--column",
        action="append",
        default=[],
        metavar="SPECIES=HEADER",
        help=_("a species' column; leave HEADER empty if it has none"),
    )
    add(
        "--loss",
        choices=list(LOSSES),
        default="squares",
        help=_("the kind of residuals"),
    )
    add(
        "--fix-start", action="store_true", help=_("start at the first observations, or at --start")
    )
    add(
        "--fix",
        action="append",
        default=[],
        metavar="NAME",
        help=_("hold a parameter at its value"),
    )
    add(
        "--resamples",
        default=str(FitOptions.resamples),
        metavar="N",
        help=_("for the intervals; 0 for none"),
    )
    add("--compare", action="store_true", help=_("rank the built-in models by AIC too"))
    add_out(parser)
    add = parser.add_argument_group(_("reading the table, where it is ambiguous")).add_argument
    add("--decimal", choices=["point", "comma"], default="")
    add("--dates", choices=["dmy", "mdy"], default="")
    add("--encoding", default="", metavar="NAME")
    add("--time", default="", metavar="HEADER")
    add("--sheet", default="", metavar="NAME")


def _lines(fit: Fit, ranking: list[Fit]) -> Iterator[str]:
    yield from aligned(*estimates_table(fit))
    yield "\n" + summary(fit)
    if ranking:
        yield ""
        yield from aligned(*ranking_table(ranking))


def _fit(args: argparse.Namespace) -> int:
    experiments.check_figure_path(args.out)
    scenario = scenario_from(args, guesses_needed=False)
    try:
        dataset = experiments.read_table(
            args.data, **{f.name: getattr(args, f.name) for f in fields(ReadOptions)}
        )
    except AmbiguousError as error:
        answers = ", ".join(f"--{error.option} {shlex.quote(answer)}" for answer in error.answers)
        raise LvError(f"{error} " + _("Add one of: {answers}.", answers=answers)) from None
    columns, reasons = assign_columns(dataset, scenario, pairs(args.column, "--column"))
    observations = Observations.of(dataset, scenario, columns)
    if args.fix_start:
        scenario = started_at_data(scenario, observations)
        for name, value in pairs(args.start, "--start").items():
            scenario = scenario.with_start(name, value)
    fit = experiments.fit(
        scenario,
        dataset,
        columns=dict.fromkeys(scenario.start, "") | columns,
        loss=args.loss,
        fixed=args.fix,
        fix_start=args.fix_start,
        resamples=read_whole(args.resamples, "--resamples", 0, 1000),
    )
    ranking = (
        experiments.rank(candidate_models(scenario), observations, args.loss)
        if args.compare
        else []
    )
    data = {
        "parameters": fit.scenario.problem.named_values,
        "start": dict(fit.scenario.start),
        "sse": fit.sse,
        "points": observations.rows,
        "intervals": fit.intervals,
        "aic": fit.aic,
        "columns": columns,
        "origin": observations.origin,
        "warnings": fit.warnings,
        "ranking": [{"model": model_label(f), "sse": f.sse, "aic": f.aic} for f in ranking],
    }
    print_result(args, data, _lines(fit, ranking))
    warn([*dataset.notes, *reasons], _("note"))
    warn(fit.warnings)
    if args.out:
        experiments.plot(fit, args.out)
    return 0
