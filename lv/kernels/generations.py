"""A step of a difference equation: one generation."""

from lv.kernels.dense import set_line
from lv.kernels.draws import GENERATION, blame_draws, make_draws
from lv.kernels.events import Eventful
from lv.kernels.explicit_rk import take_step
from lv.kernels.run import note_extinction

_VANISHED = 1e-12  # of a population: so little is what rounding leaves of a difference of counts


def next_generation(run: Eventful) -> bool:
    """Move on by one generation, or else set the status and say no."""
    make_draws(run, GENERATION, run.time + 1)
    run.rates(run.time, run.state, run.values, run.trial)
    for i in range(run.size):
        counted = len(run.occasions) > 0 and not run.signed
        if counted and run.state[i] and run.trial[i] <= _VANISHED * run.state[i]:
            run.trial[i] = 0.0
            note_extinction(run, i, run.time + 1)
        set_line(run, i, run.state[i], run.trial[i])
    run.began, run.length = run.time, 1.0
    taken = take_step(run, run.time + 1)
    blame_draws(run)
    return taken
