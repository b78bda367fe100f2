"""A risk against one start or parameter, and where it passes the accepted level."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from lv.experiments.ensemble import Runs
from lv.experiments.plans import MAX_ENSEMBLE_STEPS
from lv.experiments.results import ACCEPTED, Estimate, RiskCurve, Watch
from lv.jobs import Job, Progress, relay
from lv.solvers.chance import MAX_SEED
from lv.state.ranges import ParameterRange
from lv.state.scenario import Scenario

_Z = 1.959964  # standard deviations to each side of a 95% interval
_FIRST_RUNS = 100  # at each value, for a first curve; each pass after it has four times as many
_CLOSER = 6  # further values, each halfway across the widest gap in which the crossing may lie
_HALF_RUN = 0.5  # added to each outcome, so that a share of 0 or 1 has log odds


def share_of(count: int, runs: int) -> Estimate:
    """A share of some runs, with Wilson's (1927) interval."""
    middle = (count + _Z * _Z / 2) / (runs + _Z * _Z)
    half = _Z * math.sqrt(count * (runs - count) / runs + _Z * _Z / 4) / (runs + _Z * _Z)
    return Estimate(count / runs, max(middle - half, 0.0), min(middle + half, 1.0))


def crossings(points: Sequence[tuple[float, Estimate]], runs: int) -> list[Estimate]:
    """Where a risk passes ACCEPTED, with the values at which it cannot be told from that.

    Points are joined by straight lines in log odds. Wobbles within the noise are one crossing.
    """

    def excess(share: float) -> float:
        count, accepted = share * runs + _HALF_RUN, ACCEPTED * runs + _HALF_RUN
        total = runs + 2 * _HALF_RUN
        return math.log(count / (total - count) * (total - accepted) / accepted)

    def passes(stretch: Sequence[tuple[float, Estimate]], curve: int) -> list[float]:
        heights = [(x, excess(risk[curve])) for x, risk in stretch]
        pairs = itertools.pairwise(heights)
        return [x + (y - x) * a / (a - b) for (x, a), (y, b) in pairs if (a > 0) != (b > 0)]

    sides = [(risk.low > ACCEPTED) - (risk.high < ACCEPTED) for _x, risk in points]
    cuts = sorted({0, len(points) - 1, *(k for k, side in enumerate(sides) if side)})
    found = []
    for first, last in itertools.pairwise(cuts):
        stretch = points[first : last + 1]
        if sides[first] * sides[last] <= 0 and (middles := passes(stretch, 0)):
            ends = passes(stretch, 1) + passes(stretch, 2)
            low, high = (
                min(ends) if sides[first] else -math.inf,
                max(ends) if sides[last] else math.inf,
            )
            found.append(Estimate((middles[0] + middles[-1]) / 2, low, high))
    return found


def _closer(curve: RiskCurve, *, whole: bool) -> float | None:
    """A further value, halfway across the widest gap that a crossing's interval reaches into."""
    gaps = [
        (b - a, float(round((a + b) / 2)) if whole else (a + b) / 2)
        for (a, _one), (b, _other) in itertools.pairwise(curve.points)
        if any(a <= found.high and found.low <= b for found in curve.crossings)
        if not whole or b - a > 1
    ]
    return max(gaps)[1] if gaps else None


def risk_curve(
    scenario: Scenario, vary: ParameterRange, runs: int, until: float, watch: Watch
) -> Job[RiskCurve]:
    """The risk by the end time at each value. A rough curve comes first, and is then filled in."""
    whole = vary.name in scenario.start and scenario.chance.size == 1
    whole = whole and vary.high - vary.low >= vary.count - 1
    made: dict[float, Runs] = {}
    allowed = MAX_ENSEMBLE_STEPS / (vary.count + _CLOSER)

    def add(value: float) -> Runs:
        seed = (
            scenario.chance.seed * 1009 + len(made)
        ) % MAX_SEED  # so that points are independent
        # The start must not change how many individuals a unit is.
        chance, varied = replace(scenario.chance, seed=seed), vary.applied(scenario, value)
        made[value] = Runs(replace(varied, chance=chance), runs, until, watch, detailed=False)
        return made[value]

    def so_far(count: int) -> RiskCurve:
        tallies = [(x, made[x].tally) for x in sorted(made) if made[x].tally.done]
        points = [(x, share_of(sum(tally.fallen), tally.done)) for x, tally in tallies]
        lost, end = sum(tally.overflowed for _x, tally in tallies), next(iter(made.values())).until
        return RiskCurve(scenario, vary, watch, end, count, points, crossings(points, count), lost)

    def share() -> float:
        return sum(each.tally.done for each in made.values()) / (runs * (vary.count + _CLOSER))

    for value in dict.fromkeys(float(round(x)) if whole else x for x in vary.values):
        add(value)
    count = 0
    while count < runs:
        count = min(max(4 * count, _FIRST_RUNS), runs)
        for each in made.values():
            yield from relay(each.making(count, allowed), lambda _share: share())
            yield Progress(share())
        yield Progress(share(), so_far(count))
    for _further in range(_CLOSER):
        if (closer := _closer(so_far(runs), whole=whole)) is not None:
            yield from relay(add(closer).making(runs, allowed), lambda _share: share())
            yield Progress(share(), so_far(runs))
    return so_far(runs)
