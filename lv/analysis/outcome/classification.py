"""The one classifier, for the cells of a map and for the analysis of a single run."""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from lv.analysis.outcome.returns import CELL_WINDOW, Watch, aftermath
from lv.compiler.runtime import create, side_by_side, sliced, threads
from lv.dynamics.problem import Problem
from lv.dynamics.system import State
from lv.jobs import Job, relay
from lv.kernels import attractors
from lv.kernels.attractors import WINDOW, Classifier
from lv.kernels.batches import Cells, classify_cells
from lv.kernels.language import zeros
from lv.solvers.loading import load_adaptive
from lv.solvers.solver import NO_LIMIT

CELL_STEPS = 12 * WINDOW  # for each pass: enough for a signed variable to blow up to 1e100
_LEAST_BATCH, _MOST_BATCH = 32, 128  # cells; with fewer, loading the record outweighs its work
_STEPS_AT_ONCE = 30_000  # about a hundredth of a second
_KINDS = {
    attractors.STEADY: "steady",
    attractors.UNBOUNDED: "unbounded",
    **dict.fromkeys((attractors.PERIODIC, attractors.IRREGULAR), "oscillating"),
}


class Attractor(NamedTuple):
    """What becomes of a run, in the broad terms of a map."""

    kind: str  # "steady", "oscillating", "unbounded" or "undecided"
    present: tuple[bool, ...] = ()  # which species last; empty if unbounded or undecided
    # Which steady state, where the same species can end at more than one; otherwise empty.
    rest: State = ()


def attractor_of(kind: int, present: Sequence[float], *, signed: bool) -> Attractor:
    """A kernel's verdict in those terms. Signed variables are always present."""
    name = _KINDS.get(kind, "undecided")
    lasting = name in {"steady", "oscillating"}
    return Attractor(name, tuple(signed or bool(x) for x in present) if lasting else ())


def _load(classifier: Classifier, problem: Problem, limit: int) -> None:
    load_adaptive(classifier.run, problem)
    load_adaptive(classifier.laps.run, problem)
    classifier.forced, classifier.limit = not problem.system.autonomous, limit


def classify(problem: Problem, fine_steps: int = 0) -> Job[Classifier]:
    """Classify a run as a cell is; or, given `fine_steps`, by a second pass of that many alone."""
    classifier = create(Classifier, problem.system.size)
    _load(classifier, problem, fine_steps or CELL_STEPS)
    classifier.fine = bool(fine_steps)
    yield from sliced(attractors.classify, classifier, NO_LIMIT)
    return classifier


def _watched(problem: Problem) -> Job[Attractor]:
    """The attractor of a run with generations, delays or events."""
    if after := (yield from aftermath(problem)):
        return (yield from classify_many(after, after.system.species, after.start))[0]
    watch, signed = Watch(problem), problem.system.signed
    yield from watch.settle(CELL_WINDOW)
    present = tuple(
        signed or (there and bool(x or watch.rows))
        for there, x in zip(watch.present, watch.state, strict=True)
    )
    if watch.kind == "steady":
        return Attractor("steady", present, watch.state)
    if watch.kind in {"periodic", "irregular"}:
        return Attractor("oscillating", present)
    return Attractor("unbounded" if watch.kind == "unbounded" else "undecided")


def classify_many(
    problem: Problem, names: Sequence[str], settings: Sequence[float]
) -> Job[list[Attractor]]:
    """Classify a run for each set of values of the named parameters or starts.

    `settings` holds the sets one after another. An isolated steady state is given as `rest`.
    """
    system, rows = problem.system, list(zip(*[iter(settings)] * len(names), strict=True))
    if not problem.ordinary:
        watched: list[Attractor] = []
        for values in rows:
            numbers = dict(
                zip(system.parameters + system.species, problem.values + problem.start, strict=True)
            )
            given = tuple((numbers | dict(zip(names, values, strict=True))).values())
            own = replace(problem, values=given[: -system.size], start=given[-system.size :])
            watched.append((yield from relay(_watched(own), lambda _own: len(watched) / len(rows))))
            yield None
        return watched
    # Several batches for each thread, so that none is left working long after the others.
    size = min(max(len(rows) // (4 * threads()), _LEAST_BATCH), _MOST_BATCH)
    batches = [_cells(problem, names, rows[k : k + size]) for k in range(0, len(rows), size)]
    yield from side_by_side(classify_cells, batches, _STEPS_AT_ONCE)
    n, signed = system.size, system.signed
    flat = chain.from_iterable(cells.results for cells in batches)
    known: dict[State, Attractor] = {}  # by the verdict, of which a map has only a few
    found = []
    for result in zip(*[flat] * (2 + 2 * n), strict=True):
        if not (attractor := known.get(verdict := result[: 2 + n])):
            attractor = known[verdict] = attractor_of(int(result[0]), verdict[2:], signed=signed)
        found.append(Attractor(*attractor[:2], result[2 + n :]) if result[1] else attractor)
    return found


def _cells(problem: Problem, names: Sequence[str], rows: Sequence[State]) -> Cells:
    system = problem.system
    cells = create(Cells, system.size)
    _load(cells.classifier, problem, CELL_STEPS)
    cells.slots = array("q", map((system.parameters + system.species).index, names))
    cells.settings = array("d", chain.from_iterable(rows))
    cells.results = zeros(len(rows) * (2 + 2 * system.size))
    return cells
