"""The equilibrium near each of many runs, by Newton's method on arrays."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from lv.experiments.arrays import Array
from lv.experiments.batch import Batch, Mask

_ITERATIONS = 10
_CONVERGED = 1e-8
# Shifting the Jacobian by this share of its pace lets the method stop on a line of equilibria.
_SHIFT = 1e-7
_ZERO_RATE = 1e-11
_BALANCED = 1e-6


class Rest(NamedTuple):
    """`growth` is the largest real part of an eigenvalue, and NaN where nothing was found."""

    state: Array
    growth: Array
    repels: Mask  # in both directions; only for two species


def _linearised(batch: Batch, states: Array, values: Array, held: Mask) -> tuple[Array, Array]:
    """The Jacobians, in which held species only decay, and a rate typical of each."""
    size = len(states)
    matrix = batch.jacobian(0.0, states, list(values)).reshape(size, size, -1)
    matrix[held[:, None] | held[None]] = 0
    # These products do not depend on the species' units.
    pace = np.sqrt(np.abs(matrix * matrix.transpose(1, 0, 2)).max(axis=(0, 1)))
    for i in range(size):
        matrix[i, i] -= held[i] * np.where(pace > 0, size * pace, 1)
    return matrix, pace


def _solve(matrix: Array, right: Array) -> Array:
    """Gauss-Jordan elimination with row exchanges. Unlike numpy's, a singular case is only NaN."""
    rows = np.concatenate([matrix, right[:, None]], axis=1)
    for i in range(len(rows)):
        for j in range(i + 1, len(rows)):
            swap = np.abs(rows[j, i]) > np.abs(rows[i, i])
            rows[i], rows[j] = np.where(swap, rows[j], rows[i]), np.where(swap, rows[i], rows[j])
        pivot = rows[i] / rows[i, i]
        rows -= rows[:, i, None] * pivot
        rows[i] = pivot
    return rows[:, -1]


def _growth(matrix: Array) -> Array:
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        largest: Array = (a + d) / 2 + np.sqrt(np.maximum((a - d) ** 2 / 4 + b * c, 0))
        return largest
    growth = np.full(matrix.shape[-1], np.nan)
    finite = np.isfinite(matrix).all(axis=(0, 1))
    with suppress(np.linalg.LinAlgError):
        growth[finite] = np.linalg.eigvals(matrix[..., finite].transpose(2, 0, 1)).real.max(axis=1)
    return growth


def find_rest(batch: Batch, guess: Array, values: Array, held: Mask, units: Array) -> Rest:
    """Species that are `held` stay at zero. Far below its unit, a value counts as zero."""
    states, found = guess.copy(), np.zeros(guess.shape[1], dtype=bool)
    going = np.arange(len(found))
    for _ in range(_ITERATIONS):
        here, given, fixed = states[:, going], values[:, going], held[:, going]
        matrix, pace = _linearised(batch, here, given, fixed)
        shifted = np.eye(len(here))[..., None] * (_SHIFT * pace + 1e-300) - matrix
        move = _solve(shifted, np.where(fixed, 0, batch.field(0.0, here, list(given))))
        states[:, going] = here + move
        size = (np.abs(move) / units[:, going]).max(axis=0)
        found[going] = size < _CONVERGED
        going = going[size >= _CONVERGED]
        if not len(going):
            break
    states[np.abs(states) < _CONVERGED * units] = 0
    if not batch.system.signed:
        found &= (states >= 0).all(axis=0)
    matrix, pace = _linearised(batch, states[:, found], values[:, found], held[:, found])
    # A very fast species makes the shift so large that a slow one stops short of its rest.
    doubts = _BALANCED * np.abs(states) + ~batch.logged * 2 * _CONVERGED * units
    allowed = (np.abs(matrix) * doubts[:, found]).sum(axis=1)
    rates = batch.field(0.0, states[:, found], list(values[:, found]))
    balanced = ((np.abs(rates) <= allowed) | held[:, found]).all(axis=0)
    leading = np.where(balanced, _growth(matrix), np.nan)
    growth = np.full(len(found), np.nan)
    growth[found] = np.where(np.abs(leading) < _ZERO_RATE * pace, 0, leading)
    repels = (growth > 0) & (len(states) == 2)
    if len(states) == 2:
        repels[found] &= matrix[0, 0] * matrix[1, 1] > matrix[0, 1] * matrix[1, 0]
    return Rest(states, growth, repels)
