"""Signs, in a run's turning points and ranges, that it repeats, wanders or has died down."""

from math import inf
from typing import Annotated

from lv.kernels.coordinates import Adaptive, unit, value_of
from lv.kernels.dense import ABSENT, LOGARITHM
from lv.kernels.elementary import divide, exp
from lv.kernels.language import Integers, Matrix, Vector, sqrt
from lv.kernels.run import copy
from lv.kernels.turning_points import KEPT, STILL, Turns, coordinate

RARE = 1e-6  # of its peak: a population below this no longer affects the others
_SCARCE = 1e-2  # below this, its effect on them is in proportion to it
WINDOWS = 6  # stretches of the run, whose ranges are compared
NEARLY_CLOSED = 1e-3  # a return this close sets the period, even if a later one is closer
_LONGER, _SUNK = 1.01, 1e-30  # how much each heteroclinic turn lengthens, and how low all fall
_CLEAR = 0.1  # of the way to a separatrix, whose distance is known only roughly
_WANDERS = 0.3  # of its swing: how far chaos lets a range move between windows


class Recurrence(Turns):
    """What the turns so far have shown."""

    gaps: Annotated[Vector, lambda _size: KEPT]  # by how much each turn missed its earlier self
    repeats: Annotated[Integers, lambda _size: KEPT]  # the number of that earlier turn
    intervals: Annotated[Vector, lambda _size: KEPT]  # the time since the last turn of its kind
    lengthened: Annotated[Integers, lambda _size: KEPT]  # how many intervals in a row have grown
    divergences: Annotated[Vector, lambda _size: KEPT]  # `divergence` as it was at each turn
    divergence: float  # an upper estimate of the divergence's integral over the run
    trace: float  # that of the divergence itself, now
    bare_trace: float  # the divergence now, with no allowance
    smear: float  # how far errors may have moved the run off its orbit, times its speed
    stretch: float  # the factor by which areas have grown since the last turn
    room: float  # the largest gap at that turn, as an area, that would not have changed its way
    rooms: Annotated[Vector, lambda _size: KEPT]  # `room` as it was at each turn
    doubted: bool  # whether that has put its way in doubt
    doubted_at: Vector
    astray: bool  # whether it has moved on since, so that errors have chosen its way
    lap_divergence: float  # the same over the latest period
    earlier_gap: float  # that of the turn which the latest one came back to
    period: float
    low: Vector  # each coordinate's range over that period
    high: Vector
    present: Integers  # 1 for each variable that is not dying out
    lows: Annotated[Matrix, lambda _size: WINDOWS]  # each coordinate's range in each window
    highs: Annotated[Matrix, lambda _size: WINDOWS]


def is_rare(run: Adaptive, i: int, highest: float, share: float) -> bool:
    """Whether a population whose coordinate goes no higher is below a share of its peak."""
    return not run.signed and value_of(run, i, highest) <= share * run.peak[i]


def add_divergence(seen: Recurrence) -> None:
    """Add the last step by the trapezoid rule, with a tenth of its size to allow for that rule."""
    run, before, trace = seen.run, seen.trace, 0.0
    run.jacobian(run.time, run.state, run.values, run.partials)
    for i in range(run.size):
        entry = run.partials[i * (run.size + 2)]
        trace += entry * run.state[i] if run.kinds[i] >= LOGARITHM else entry
    _follow_errors(seen, (seen.bare_trace + trace) / 2 * (run.time - run.began))
    seen.trace, seen.bare_trace = trace + abs(trace) / 10, trace
    seen.divergence += (before + seen.trace) / 2 * (run.time - run.began)


def _follow_errors(seen: Recurrence, growth: float) -> None:
    """Carry the errors so far across a step, over which areas grew by e to the `growth`.

    A gap between orbits, times the speed, is an area (Liouville). The run's way is in doubt once
    that gap is as wide as the orbit, or as the distance to a saddle: the speed over the rate.
    """
    run, entries = seen.run, seen.run.partials
    fresh, flux, speed, area, moved = 0.0, 0.0, 0.0, 1.0, False
    determinant = entries[0] * entries[4] - entries[1] * entries[3]
    for i in range(2):
        logarithm = run.kinds[i] >= LOGARITHM
        size = 1.0 if logarithm else run.peak[i]
        determinant *= run.state[i] if logarithm else 1.0
        fresh += run.tolerance * unit(run, i) * abs(run.velocity[1 - i])
        flux += max(size, abs(run.position[i])) * abs(run.velocity[1 - i])
        speed, area = speed + abs(run.velocity[i]) / size, area * size
        moved = moved or abs(run.position[i] - seen.doubted_at[i]) > size / 10
    factor = (2 + growth) / (2 - growth) if abs(growth) < 0.3 else exp(growth)  # Padé's is quicker
    # A population that is held at zero puts all orbits on one line.
    seen.smear = 0.0 if run.held[0] or run.held[1] else seen.smear * factor + fresh
    seen.astray = seen.astray or (seen.doubted and moved)
    if determinant < 0:  # the slower rate, within a factor of two
        rate = -determinant / (abs(seen.bare_trace) + sqrt(-determinant))
        flux = min(flux, divide(area * speed * speed, rate))
    seen.stretch *= factor
    if flux < seen.room * seen.stretch:
        seen.room = flux / seen.stretch
    if not seen.doubted and seen.smear > flux > 0:
        seen.doubted = True
        copy(run.position, seen.doubted_at)


def clears_saddles(seen: Recurrence, remaining: float) -> bool:
    """Whether the latest lap would take the same way if moved by this share of its swing.

    Past a saddle, orbits are pinched together. So a lap can seem to close, and the next one escape.
    """
    run, latest, area = seen.run, seen.count - 1, 0.0
    first = seen.repeats[latest % KEPT]
    for i in range(2):
        area += remaining * (seen.high[i] - seen.low[i]) * abs(run.velocity[1 - i])
    for turn in range(first, latest):
        stretch = exp(seen.divergences[turn % KEPT] - seen.divergences[first % KEPT])
        if area * stretch > _CLEAR * seen.rooms[(turn + 1) % KEPT]:
            return False
    return True


def find_return(seen: Recurrence, longest: int) -> float:
    """The gap between the latest turn and the one that it repeats, or else the last of its kind.

    The gap is a share of each coordinate's swing in between, and infinite if there is no such turn.
    `longest` is how many turns to look back over.
    """
    latest = seen.count - 1
    k, seen.gaps[latest % KEPT], seen.earlier_gap = latest % KEPT, inf, inf
    seen.intervals[k], seen.lengthened[k], seen.repeats[k] = inf, 0, latest
    seen.rooms[k], seen.room, seen.stretch = seen.room, inf, 1.0
    seen.divergences[k] = seen.divergence - seen.trace * (seen.run.time - seen.times[k])
    for i in range(seen.size):
        seen.low[i] = seen.high[i] = coordinate(seen, latest, i)
    for turn in range(latest - 1, max(latest - longest, 0) - 1, -1):
        for i in range(seen.size):
            seen.low[i] = min(seen.low[i], coordinate(seen, turn, i))
            seen.high[i] = max(seen.high[i], coordinate(seen, turn, i))
        if seen.kinds[turn % KEPT] != seen.kinds[k]:
            continue
        i, first = seen.kinds[k] // 2, seen.intervals[k] == inf
        miss = abs(coordinate(seen, latest, i) - coordinate(seen, turn, i))
        if not first and miss > NEARLY_CLOSED * (seen.high[i] - seen.low[i]):
            continue  # a quick test, which most turns fail
        gap = _gap(seen, turn, latest)
        if first or gap < NEARLY_CLOSED:
            seen.gaps[k], seen.earlier_gap = gap, seen.gaps[turn % KEPT]
            seen.repeats[k], seen.period = turn, seen.times[k] - seen.times[turn % KEPT]
            seen.lap_divergence = seen.divergences[k] - seen.divergences[turn % KEPT]
        if first:
            seen.intervals[k] = seen.period
            if seen.period > _LONGER * seen.intervals[turn % KEPT] and _all_sunk(seen):
                seen.lengthened[k] = seen.lengthened[turn % KEPT] + 1
        if gap < NEARLY_CLOSED:
            break
    return seen.gaps[k]


def opposite_gap(seen: Recurrence) -> float:
    """The gap of the turn before the latest in the same variable: for a peak, the last trough's."""
    latest = seen.count - 1
    for turn in range(latest - 1, max(latest - KEPT, -1), -1):
        if seen.kinds[turn % KEPT] // 2 == seen.kinds[latest % KEPT] // 2:
            return seen.gaps[turn % KEPT]
    return inf


def _gap(seen: Recurrence, earlier: int, later: int) -> float:
    run, widest, swings = seen.run, 0.0, False
    for i in range(seen.size):
        change = coordinate(seen, later, i) - coordinate(seen, earlier, i)
        swing, jitter = seen.high[i] - seen.low[i], STILL * run.tolerance * unit(run, i)
        rare = is_rare(run, i, seen.high[i], RARE)
        if run.kinds[i] == LOGARITHM:
            # A fall toward a small equilibrium slows, in each period, by its own square or more.
            # One that slows by far less is heading for zero.
            earliest = seen.repeats[earlier % KEPT]
            before = coordinate(seen, earlier, i) - coordinate(seen, earliest, i)
            steady = abs(change - before) < 0.2 * min(change * change, -change)
            low = is_rare(run, i, seen.high[i], _SCARCE)
            rare = (rare and change < -0.01) or (low and steady and change < -10 * jitter)
        seen.present[i] = not rare
        if swing > 10 * jitter and (seen.present[i] or run.kinds[i] < LOGARITHM):
            widest = max(widest, abs(change) / swing)
            # Only the variable that turns shows a change of size: the others may be at mid-swing.
            swings = swings or i == seen.kinds[later % KEPT] // 2
        elif abs(change) > jitter / 10 and seen.present[i]:
            widest = 1.0
    return widest if swings else 1.0


def _all_sunk(seen: Recurrence) -> bool:
    """Whether three or more populations are left, and each fell to next to nothing in this loop."""
    left = 0
    for i in range(seen.size):
        if not is_rare(seen.run, i, seen.low[i], _SUNK):
            return False
        left += seen.run.kinds[i] != ABSENT
    return left >= 3


def open_window(seen: Recurrence) -> None:
    """Begin a new last window, and forget the first."""
    for window in range(WINDOWS - 1):
        copy(seen.lows[window + 1], seen.lows[window])
        copy(seen.highs[window + 1], seen.highs[window])
    for i in range(seen.size):
        seen.lows[WINDOWS - 1][i], seen.highs[WINDOWS - 1][i] = inf, -inf


def widen(seen: Recurrence, i: int, value: float) -> None:
    """Make a coordinate's range in the last window hold a value."""
    low, high = seen.lows[WINDOWS - 1], seen.highs[WINDOWS - 1]
    low[i], high[i] = min(low[i], value), max(high[i], value)


def wanderers(seen: Recurrence) -> int:
    """How many variables fill the same range, with no trend, in each of the windows.

    The others must be still or dying out, or else the answer is -1.
    """
    run, count = seen.run, 0
    for i in range(seen.size):
        early_low, early_high, low, high = inf, -inf, inf, -inf
        sinks, grows, shrinks = True, False, False
        for window in range(3):  # three at a time, so that a quiet spell is not a change
            early_low = min(early_low, seen.lows[window][i])
            low = min(low, seen.lows[window + 3][i])
            early_high = max(early_high, seen.highs[window][i])
            high = max(high, seen.highs[window + 3][i])
        for window in range(1, WINDOWS):
            top, top_before = seen.highs[window][i], seen.highs[window - 1][i]
            growth = (top - seen.lows[window][i]) - (top_before - seen.lows[window - 1][i])
            sinks = sinks and top < top_before
            grows, shrinks = grows or growth > 0, shrinks or growth < 0
        gone = is_rare(run, i, high, RARE) and (sinks or run.kinds[i] != LOGARITHM)
        seen.present[i] = not gone
        swing = max(high, early_high) - min(low, early_low)
        if gone or swing < STILL * run.tolerance * unit(run, i):
            continue
        moved = max(abs(low - early_low), abs(high - early_high))
        if not (grows and shrinks and moved < _WANDERS * (high - low)):
            return -1
        count += 1
    return count
