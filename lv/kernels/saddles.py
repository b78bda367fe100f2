"""Whether the errors of its steps could have put a run in the plane on the wrong side of a saddle.

A gap between two orbits, times the speed, is an area, and areas grow by the divergence (Liouville).
The run's way is in doubt once that gap is as wide as the orbit, or as the distance to a saddle,
which is the speed over the rate.
"""

from lv.kernels.coordinates import Adaptive, unit
from lv.kernels.dense import LOGARITHM
from lv.kernels.elementary import divide, exp
from lv.kernels.language import Record, Vector, sqrt
from lv.kernels.run import copy


class Errors(Record):
    """What the errors so far have grown to."""

    divergence: float  # at the end of the last step
    diverges: bool  # whether that has ever differed from zero
    area: float  # how far errors may have moved the run off its orbit, times its speed
    doubted: bool
    doubted_at: Vector
    astray: bool  # whether it has moved on since, so that errors have chosen its way


def carry_errors(errors: Errors, run: Adaptive) -> None:
    """Carry the errors across the last step, and add its own."""
    entries, before, errors.divergence = run.partials, errors.divergence, 0.0
    run.jacobian(run.time, run.state, run.values, entries)
    fresh, flux, speed, area, moved = 0.0, 0.0, 0.0, 1.0, False
    determinant = entries[0] * entries[4] - entries[1] * entries[3]
    for i in range(2):
        logarithm = run.kinds[i] >= LOGARITHM
        size, factor = 1.0 if logarithm else run.peak[i], run.state[i] if logarithm else 1.0
        errors.divergence += entries[4 * i] * factor
        determinant *= factor
        fresh += run.tolerance * unit(run, i) * abs(run.velocity[1 - i])
        flux += max(size, abs(run.position[i])) * abs(run.velocity[1 - i])
        speed, area = speed + abs(run.velocity[i]) / size, area * size
        moved = moved or abs(run.position[i] - errors.doubted_at[i]) > size / 10
    growth = exp((before + errors.divergence) / 2 * (run.time - run.began))
    # A population that is held at zero puts all orbits on one line.
    errors.area = 0.0 if run.held[0] or run.held[1] else errors.area * growth + fresh
    errors.diverges = errors.diverges or errors.divergence != 0
    errors.astray = errors.astray or (errors.doubted and moved)
    if determinant < 0:  # the slower rate, within a factor of two
        rate = -determinant / (abs(errors.divergence) + sqrt(-determinant))
        flux = min(flux, divide(area * speed * speed, rate))
    if not errors.doubted and errors.area > flux > 0:
        errors.doubted = True
        copy(run.position, errors.doubted_at)
