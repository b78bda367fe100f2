"""Rows of output from a run by adaptive steps, with or without noise."""

from lv.kernels.adaptive import begin, step, value_at
from lv.kernels.coordinates import Adaptive
from lv.kernels.events import log_is_filling
from lv.kernels.noise import Noise, begin_noise, noisy_step
from lv.kernels.run import Rows, add_row, has_room, wanted_time


class AdaptiveRows(Rows):
    """A run and its output. With `detail`, that many steps without a row get one of their own."""

    run: Adaptive
    noise: Noise
    detail: int
    unplotted: int


def sample_adaptive(rows: AdaptiveRows, budget: int) -> bool:
    """Fill in rows until the request is met, the buffer is full, or the run has stopped."""
    run, noise = rows.run, rows.noise
    if not rows.begun:
        begin(run)
        begin_noise(run, noise, rows.spacing)
    rows.begun, rows.filled, rows.spent = True, 0, 0
    for _work in range(budget):
        if run.status or not has_room(rows) or log_is_filling(run, rows.read):
            break
        wanted, rows.spent = wanted_time(rows), rows.spent + 1
        if wanted > run.time and 0 < rows.detail <= rows.unplotted:
            add_row(rows, run.time, run.state)
            rows.unplotted = 0
        elif wanted > run.time and noise.sigma:
            noisy_step(run, noise)
        elif wanted > run.time:
            rows.unplotted += step(run) and run.time > run.began
        else:
            for i in range(run.size):
                run.trial[i] = value_at(run, i, wanted)
            add_row(rows, wanted, run.trial)
            rows.reached, rows.unplotted = rows.reached + 1, 0
    return run.status != 0 or not has_room(rows)
