"""A scenario as a short, stand-alone script for numpy and matplotlib.

Text from links and files appears in it only inside string literals, or as checked identifiers.
"""

import json
import re
from collections.abc import Mapping

from lv.charts.builders.limits import species_title
from lv.charts.builders.phase import plane_for
from lv.charts.builders.series import time_title, value_title
from lv.dynamics.generations import Generations
from lv.dynamics.problem import Problem
from lv.equations.tree import ZERO, Expr
from lv.i18n import _
from lv.models import in_catalogue
from lv.solvers.trajectory import steps_to_reach
from lv.state.scenario import Scenario
from lv.web.panels.python_events import PAST, interruption_cells
from lv.web.panels.python_source import identifiers, source

_RK4 = """\
    k1 = rates(t, state)
    k2 = rates(t + dt / 2, state + dt / 2 * k1)
    k3 = rates(t + dt / 2, state + dt / 2 * k2)
    k4 = rates(t + dt, state + dt * k3)
    return state + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4)"""
_STEP = "def step(t, state, dt):\n"
_METHODS = {
    "euler": _STEP + "    return state + dt * rates(t, state)",
    "rk2": _STEP
    + "    middle = state + dt / 2 * rates(t, state)\n"
    + "    return state + dt * rates(t + dt / 2, middle)",
    "rk4": _STEP + _RK4,
    "symplectic": _STEP
    + """\
    x, y = state
    x *= np.exp(dt / 2 * per_capita(t, (x, y))[0])
    y *= np.exp(dt * per_capita(t, (x, y))[1])
    x *= np.exp(dt / 2 * per_capita(t, (x, y))[0])
    return np.array([x, y])""",
}
# Step doubling, which is shorter than Dormand and Prince's method. The gaps are for populations.
_ACCURATE = '''\
def rk4(t, state, dt):
{rk4}
    return {result}


def step(t, state, dt, depth=12):
    """RK4, on halves of the step until halving changes nothing."""
    with np.errstate(all="ignore"):
        halves = rk4(t + dt / 2, rk4(t, state, dt / 2), dt / 2)
        agree = np.abs(halves - rk4(t, state, dt)) <= 1e-11 * (np.abs(halves) + np.abs(state))
    if not np.isfinite(state).all() or depth == 0 or {done}:
        return halves
    middle = step(t, state, dt / 2, depth - 1)
    return step(t + dt / 2, middle, dt / 2, depth - 1)'''


def _accurate(problem: Problem) -> str:
    stages, _return, result = _RK4.rpartition("\n    return ")
    if problem.system.signed:
        return _ACCURATE.format(rk4=stages, result=result, done="agree.all()")
    stages = re.sub(r"(state \+ .*)\)", r"np.maximum(\1, 0))", stages) + f"\n    new = {result}"
    lost = f"(new < {problem.threshold!r}) & (new < state)" if problem.threshold else "new < 0"
    done = "(agree & ((halves > 0) | (state == 0))).all()"  # so it closes in on an extinction
    return _ACCURATE.format(rk4=stages, result=f"np.where({lost}, 0, new)", done=done)


def _function(name: str, exprs: list[Expr], species: str, names: Mapping[str, str]) -> str:
    rows = "".join(f"        {source(expr, names)},\n" for expr in exprs)
    return f"def {name}(t, state):\n    {species} = state\n    return np.array([\n{rows}    ])"


def _plotting(scenario: Scenario) -> list[str]:
    titles = [species_title(scenario, i) for i in range(scenario.system.size)]
    lines = ['figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")']
    system = scenario.system
    styles = (
        [".-", ".--", ".:", "x-"] if isinstance(system, Generations) else ["-", "--", ":", "-."]
    )
    for i, title in enumerate(titles):
        colour = ("tab:blue", "tab:red")[i] if i < 2 else f"C{i + (i > 2)}"
        style = f'"{styles[i % 4]}", color="{colour}"'
        lines.append(f"left.plot(times, run[:, {i}], {style}, label={_label(title)})")
    lines += [
        f"left.set(xlabel={_label(time_title(scenario))}, ylabel={_label(value_title(scenario))})",
        "left.legend()",
    ]
    across, *others = plane_for(scenario).indices
    upright, title = "[rates(t, state)[0] for t, state in zip(times, run)]", _("Rate")
    if others:
        upright, title = f"run[:, {others[0]}]", titles[others[0]]
    elif isinstance(system, Generations):
        upright, title = (
            "[next_generation(t, x)[0] for t, x in zip(times, run)]",
            _("Next generation"),
        )
    elif system.delays:
        lag = source(system.delays[0].args[1], identifiers(scenario))
        upright = f"[delayed(0, t, {lag}, state[0]) for t, state in zip(times, run)]"
        title = _("One lag earlier")
    elif any(event.sets(system.parameters) for event in scenario.problem.events):
        upright = "np.gradient(run[:, 0], dt)"  # `rates` knows only the last values
    dots = ' ".",' * isinstance(system, Generations)
    return [
        *lines,
        f'right.plot(run[:, {across}], {upright},{dots} color="tab:purple")',
        f"right.set(xlabel={_label(titles[across])}, ylabel={_label(title)})",
        "plt.show()",
    ]


def _label(text: str) -> str:
    """A string literal. matplotlib would read text between dollar signs as a formula."""
    return repr(text.replace("$", r"\$"))


def script_cells(scenario: Scenario) -> list[str]:
    """The script as a notebook's cells: values, model, method, run and plots."""
    system, problem, names = scenario.system, scenario.problem, identifiers(scenario)
    species = ", ".join(names[name] for name in system.species) + "," * (system.size == 1)
    values = [
        f"{names[q.name]} = {scenario.values[q.name]!r}"
        + (f"  # {q.title}" if in_catalogue(scenario.model) else "")
        for q in scenario.parameters
    ]
    values += [
        f"start = {list(problem.start)!r}  # {species}",
        f"dt = {scenario.dt!r}",
        f"steps = {steps_to_reach(scenario.view.horizon, scenario.dt)}",
    ]
    name = "next_generation" if isinstance(system, Generations) else "rates"
    model = _function(name, list(system.equations), species, names)
    if scenario.method == "symplectic":
        per_capita = [rate or ZERO for rate in system.per_capita]
        model = _function("per_capita", per_capita, species, names)
    method = (
        []
        if isinstance(system, Generations)
        else [_METHODS.get(scenario.method) or _accurate(problem)]
    )
    loop = [
        "    new = "
        + (
            "next_generation(t, run[-1])"
            if isinstance(system, Generations)
            else "step(t, run[-1], dt)"
        )
    ]
    if problem.threshold and not system.signed:
        loop.append(f"    new[(new < {problem.threshold!r}) & (new < run[-1])] = 0")
    loop.append("    run.append(new)" if system.signed else "    run.append(np.maximum(new, 0))")
    if problem.events or system.delays:
        method += interruption_cells(problem, names)
        loop = ["    run.append(advance(t, run[-1], t + dt))"]
    run = [
        "times = dt * np.arange(steps + 1)",
        "run = [fire(0.0, np.array(start))]" if problem.events else "run = [np.array(start)]",
        "for t in times[:-1]:",
        *loop,
        "run = np.array(run)",
        'print(f"t = {times[-1]:g}:", run[-1])',
    ]
    head = ["import matplotlib.pyplot as plt", "import numpy as np", "", *values]
    head, past = (["import bisect", "", *head], [PAST]) if system.delays else (head, [])
    return ["\n".join(head), *past, model, *method, "\n".join(run), "\n".join(_plotting(scenario))]


def script_text(scenario: Scenario) -> str:
    """The script for a scenario, as the text of one file."""
    return "\n\n\n".join(script_cells(scenario)) + "\n"


def notebook(script: str) -> str:
    """A script as a Jupyter notebook. Two blank lines outside a block start a new cell."""
    blank: dict[str, object]
    blank = {"cell_type": "code", "metadata": {}, "execution_count": None, "outputs": []}
    sources = re.split(r"\n\n\n(?=\S)", script.strip())
    cells = [{**blank, "id": f"cell-{i}", "source": source} for i, source in enumerate(sources)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    head = {"nbformat": 4, "nbformat_minor": 5, "metadata": {"kernelspec": kernel}}
    return json.dumps({**head, "cells": cells}, indent=1)
