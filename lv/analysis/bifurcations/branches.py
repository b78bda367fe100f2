"""Branches of equilibria along a parameter, and the bifurcations at which they meet."""

from collections.abc import Iterator

from lv.analysis.bifurcations import Bifurcation, BranchPoint
from lv.analysis.bifurcations.continuation import Continuation, Point
from lv.analysis.bifurcations.detection import classify_changes
from lv.jobs import Job
from lv.state.ranges import ParameterRange

_FINEST = 1e-3  # of the range: closer samples served only to locate a change


def find_branches(
    continuation: Continuation,
) -> Job[tuple[list[list[BranchPoint]], list[Bifurcation]]]:
    """Run a continuation, and join its samples into branches of equilibria.

    Returns the branches and the bifurcations, both in order of the parameter.
    """
    changes = yield from continuation.explore()
    bifurcations = yield from classify_changes(continuation, changes)
    branches: list[list[BranchPoint]] = []
    for samples in continuation.samples.values():
        tips: dict[Point, list[BranchPoint]] = {}
        for value in sorted(samples):
            links = continuation.links(list(tips), samples[value])
            grown = {}
            for point in samples[value]:
                if point in links and links[point].after == point.before:
                    branch = tips[links[point]]
                else:
                    branches.append(branch := _junction(point.before))
                branch += [
                    BranchPoint(value, point.state, point.stability),
                    *_junction(point.after),
                ]
                grown[point] = branch
            tips = grown
            yield None
    thinned = (list(_thinned(branch, continuation.parameter)) for branch in branches)
    return [branch for branch in thinned if len(branch) > 1], bifurcations


def _junction(bifurcation: Bifurcation | None) -> list[BranchPoint]:
    """The point, if there is one, at which a branch touches a bifurcation."""
    return [BranchPoint(bifurcation.value, bifurcation.state, "neutral")] if bifurcation else []


def _thinned(branch: list[BranchPoint], parameter: ParameterRange) -> Iterator[BranchPoint]:
    """A branch clipped to the range, without samples that are too close together to show.

    Its ends are kept, and so are both sides of each change of stability.
    """
    last = None
    for i, point in enumerate(branch):
        value = min(max(point.value, parameter.low), parameter.high)
        steady = 0 < i < len(branch) - 1 and len({p.stability for p in branch[i - 1 : i + 2]}) == 1
        if last is None or value - last > steady * _FINEST * (parameter.high - parameter.low):
            yield point._replace(value=value)
            last = value
