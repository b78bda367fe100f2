"""A problem with a parameter in place of each draw, for a run that will draw their values."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lv.dynamics.problem import Problem
from lv.equations.draws import EVENT, ONCE, at_means, draws_in, owner, with_draws_as
from lv.equations.events import Event
from lv.equations.tree import MATH_ERRORS, Expr, evaluate, symbol


class Draw(NamedTuple):
    """A draw as it was written, its arguments in the new names, and how deep draws lie in them."""

    written: Expr
    arguments: tuple[Expr, ...]
    depth: int


class Realised(NamedTuple):
    """The new problem, the draws that its last parameters stand for, and when each is made.

    The occasions are the start, each generation, and then each of the events.
    """

    problem: Problem
    draws: Sequence[Draw] = ()
    occasions: Sequence[Sequence[int]] = ()


def _apart(event: Event, place: int) -> Event:
    """An event whose own draws are told from those of another that is written alike."""

    def marked(node: Expr, args: list[Expr]) -> Expr:
        mark = node.args[-1].name
        return Expr(node.op, *args, symbol(f"{mark} {place}" if owner(node) == EVENT else mark))

    return event.mapped(lambda expr: with_draws_as(expr, marked))


def _mean(node: Expr, values: Mapping[str, float]) -> float:
    try:
        return evaluate(at_means(node), values)
    except MATH_ERRORS:
        return 0.0


def realised(problem: Problem, equations: Mapping[str, Expr] | None = None) -> Realised:
    """A problem made ready for its draws, with other equations if these are given."""
    system, stated = problem.system, problem.system.text
    if not (problem.has_draws or equations):
        return Realised(problem)
    trees = tuple(equations.values()) if equations else system.with_draws
    events = [_apart(e, k) for k, e in enumerate(problem.events and problem.random_events)]
    uses = [draws_in(exprs) for exprs in (trees, *(event.exprs for event in events))]
    places = {node: k for k, node in enumerate(dict.fromkeys(x for use in uses for x in use))}
    names, draws = [f"drawn {k}" for k in places.values()], list[Draw]()
    depths: dict[str, int] = {}

    def lifted(expr: Expr) -> Expr:
        return with_draws_as(expr, lambda node, _args: symbol(names[places[node]]))

    for node, name in zip(places, names, strict=True):
        arguments = tuple(map(lifted, node.args[:-1]))
        depths[name] = 1 + max((depths.get(x, 0) for a in arguments for x in a.names), default=0)
        draws.append(Draw(node, arguments, depths[name]))
    once = [node for node in places if owner(node) == ONCE]
    occasions = [
        sorted((places[node] for node in use), key=lambda k: draws[k].depth)
        for use in (once, *([x for x in use if x not in once] for use in uses))
    ]
    new = system.with_equations(dict(zip(system.species, map(lifted, trees), strict=True)), *names)
    if not equations:
        new = replace(new, stated=stated.mapped(lifted))
    known = problem.named_values  # a lag that is drawn is given room by its mean
    means = [_mean(node, known) if node in once else 0.0 for node in places]
    made = replace(problem, system=new, values=(*problem.values, *means))
    changed = tuple(event.mapped(lifted) for event in events)
    return Realised(
        replace(made, events=changed or made.events, random_events=()), draws, occasions
    )
