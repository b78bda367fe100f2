"""`lv fit`: estimate a model's parameters from a table."""

import argparse
import shlex
from collections.abc import Iterator
from dataclasses import fields
from functools import partial
from typing import Any

from lv.api import experiments
from lv.charts.builders.fit import LOSSES, estimates_table, model_label, ranking_table, summary
from lv.cli import arguments
from lv.cli.arguments import REPEATED, add_json, add_option, pairs, print_result, warn
from lv.cli.experiment_commands import add_out, aligned, prepare
from lv.data.candidates import candidate_models
from lv.data.columns import assign_columns
from lv.data.dataset import AmbiguousError, Observations, ReadOptions
from lv.data.score import started_at_data
from lv.equations.numbers import read_whole
from lv.errors import LvError
from lv.experiments.fit_results import Fit, FitOptions
from lv.i18n import _


def register(commands: Any) -> None:
    """Add `fit` to argparse's subcommands."""
    parser = add_json(
        arguments.scenario_command(commands, "fit", _("fit a model to a table"), _fit)
    )
    add = partial(add_option, parser)
    add("--data FILE", _("a table, or hare-lynx for the built-in record"), required=True)
    column = _("a species' column; leave HEADER empty if it has none")
    add("--column SPECIES=HEADER", column, **REPEATED)
    add("--loss", _("the kind of residuals"), choices=list(LOSSES), default="squares")
    add("--fix-start", _("start at the first observations, or at --start"), action="store_true")
    add("--fix NAME", _("hold a parameter at its value"), **REPEATED)
    add("--resamples N", _("for the intervals; 0 for none"), default=str(FitOptions.resamples))
    add("--compare", _("rank the built-in models by AIC too"), action="store_true")
    add_out(parser)
    group = parser.add_argument_group(_("reading the table, where it is ambiguous"))
    add = partial(add_option, group, default="")
    add("--decimal", choices=["point", "comma"])
    add("--dates", choices=["dmy", "mdy"])
    add("--encoding NAME")
    add("--time HEADER")
    add("--sheet NAME")


def _lines(fit: Fit, ranking: list[Fit]) -> Iterator[str]:
    yield from aligned(*estimates_table(fit))
    yield "\n" + summary(fit)
    if ranking:
        yield ""
        yield from aligned(*ranking_table(ranking))


def _fit(args: argparse.Namespace) -> int:
    prepare(args)
    scenario = arguments.scenario_from(args, guesses_needed=False)
    options = {field.name: getattr(args, field.name) for field in fields(ReadOptions)}
    try:
        dataset = experiments.read_table(args.data, **options)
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
    ranking = []
    if args.compare:
        ranking = experiments.rank(candidate_models(scenario), observations, args.loss)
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
