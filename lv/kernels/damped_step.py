"""One step of the method of Levenberg (1944) and Marquardt (1963), kept within a box."""

from typing import Annotated

from lv.kernels.language import Integers, Matrix, Record, Vector
from lv.kernels.linear import Factors, factor, solve

_LONGEST_MOVE = 2.0  # a factor of about seven, past which the linear model says nothing
_ROUNDING = 1e-12  # a coordinate this near its lower limit is put on it


class DampedStep(Record):
    """The normal equations at a point, for `size` unknowns, and where they lead."""

    low: Vector  # the box
    high: Vector
    point: Vector
    normal: Annotated[Vector, lambda size: size * size]  # the Jacobian's transpose times itself
    downhill: Vector  # its transpose times the residuals
    damping: float
    target: Vector  # the next point
    hoped: float  # the gain that the linear model promises there
    move: Vector
    held: Integers  # 1 for each unknown that is at a limit of its move
    matrix: Matrix
    factors: Factors


def damped_step(step: DampedStep, budget: int) -> bool:
    """Fill in `target` and `hoped`. Each unknown needs one pass of the budget at most."""
    n, move = step.size, step.move
    for i in range(n):
        falling, x = step.downhill[i] < 0, step.point[i]
        move[i], step.held[i] = 0.0, x <= step.low[i] if falling else x >= step.high[i]
    for _pass in range(budget):
        if _solve_for_the_rest(step):
            break
    step.hoped = 0.0
    for i in range(n):
        x = min(step.point[i] + move[i], step.high[i])
        step.target[i] = step.low[i] if x < step.low[i] + _ROUNDING else x
        slope = 2 * step.downhill[i]
        for j in range(n):
            slope -= step.normal[i * n + j] * move[j]
        step.hoped += move[i] * slope
    return True


def _solve_for_the_rest(step: DampedStep) -> bool:
    """Move the unknowns that are not held. False if one had to be held, for the rest to make up."""
    n, wish = step.size, step.target
    for i in range(n):
        for j in range(n):  # negated, as `factor` takes it
            step.matrix[i][j] = 0.0 if step.held[i] else -step.normal[i * n + j]
        step.matrix[i][i] -= 1.0 if step.held[i] else step.damping + 1e-14 * step.normal[i * n + i]
        wish[i] = step.move[i] if step.held[i] else step.downhill[i]
    if not factor(step.factors, 0.0, step.matrix):
        return True
    solve(step.factors, wish)
    first, soonest = -1, 2.0
    for i in range(n):
        if step.held[i]:  # where it is, not where the solution's rounding puts it
            continue
        least = max(step.low[i] - step.point[i], -_LONGEST_MOVE)
        step.move[i] = min(max(wish[i], least), step.high[i] - step.point[i], _LONGEST_MOVE)
        if step.move[i] != wish[i] and wish[i] and step.move[i] / wish[i] < soonest:
            first, soonest = i, step.move[i] / wish[i]
    if first >= 0:
        step.held[first] = 1
    return first < 0
