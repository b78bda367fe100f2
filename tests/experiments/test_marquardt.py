"""The step of a fit, against numpy's solution of the same equations."""

import numpy as np
import pytest

from lv.experiments.fitting.marquardt import Squares


def stepped(jacobian, residuals, low, high, damping):
    loss = Squares(lambda point: jacobian @ point, residuals, np.array(low), np.array(high))
    return loss.step(loss.at(np.zeros(len(low))), jacobian, jacobian.T @ jacobian, damping)


@pytest.mark.parametrize("seed", range(20))
def test_the_free_unknowns_are_at_their_best_with_the_others_on_their_limits(seed):
    draw = np.random.default_rng(seed)
    n, damping = 1 + seed % 7, 10 ** draw.uniform(-6, 0)
    jacobian, residuals = draw.normal(size=(12, n)), draw.normal(size=12)
    low, high = -draw.choice([0, 0.1, 1.5], n), draw.choice([0.1, 1.5], n)
    move, hoped = stepped(jacobian, residuals, low, high, damping)
    assert np.all((low <= move) & (move <= high))
    left = residuals - jacobian @ move
    free = (low < move) & (move < high)
    assert (left @ jacobian - damping * move)[free] == pytest.approx(0, abs=1e-10)
    assert hoped == pytest.approx(residuals @ residuals - left @ left, abs=1e-10)


def test_with_room_it_is_the_damped_least_squares_solution():
    draw = np.random.default_rng(0)
    jacobian, residuals = draw.normal(size=(30, 5)), draw.normal(size=30)
    move, _hoped = stepped(jacobian, residuals, [-9] * 5, [9] * 5, 0.5)
    expected = np.linalg.solve(jacobian.T @ jacobian + 0.5 * np.eye(5), residuals @ jacobian)
    assert move == pytest.approx(expected)
