"""Stability in difference equations: by how much a small disturbance is multiplied."""

import math
from collections.abc import Sequence

from lv.dynamics.matrices import Matrix, eigenvalues, square
from lv.dynamics.problem import Problem
from lv.dynamics.system import compiled


def generation_slopes(problem: Problem, row: Sequence[float]) -> Matrix:
    """The Jacobian of the next generation, at a row of t and the state. May raise MATH_ERRORS."""
    system = problem.system
    return square(
        compiled(system, system.slopes(system.equations))(row[0], row[1:], problem.values)
    )


def times(a: Matrix, b: Matrix) -> Matrix:
    """The product of two matrices."""
    columns = list(zip(*b, strict=True))
    return [[sum(map(float.__mul__, row, column)) for column in columns] for row in a]


def cycle_multipliers(
    problem: Problem, rows: Sequence[Sequence[float]], among: Sequence[int]
) -> list[complex]:
    """The multipliers of a whole cycle, given its rows, for disturbances to some of the species."""
    product = [[float(i == j) for j in among] for i in among]
    for row in rows:
        slopes = generation_slopes(problem, row)
        product = times([[float(slopes[i][j]) for j in among] for i in among], product)
    if not math.isfinite(sum(map(sum, product))):
        raise OverflowError
    return eigenvalues(product)
