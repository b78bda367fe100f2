"""Stability in difference equations: by how much a small disturbance is multiplied."""

from collections.abc import Sequence

from lv.dynamics.matrices import Matrix, square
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
