"""A step of a difference equation: one generation."""

from lv.kernels.dense import set_line
from lv.kernels.events import Eventful
from lv.kernels.explicit_rk import take_step
from lv.kernels.random_numbers import Random, poisson
from lv.kernels.run import note_extinction


def propose_generation(run: Eventful) -> None:
    """Work out the next generation, into `run.trial`."""
    run.rates(run.time, run.state, run.values, run.trial)


def draw_generation(run: Eventful, random: Random, per_unit: float) -> None:
    """Put a Poisson count in place of each proposed number, with that number as its mean."""
    for i in range(run.size):
        if 0 < run.trial[i] * per_unit < 1e15:  # past this, chance is lost in rounding
            run.trial[i] = poisson(random, run.trial[i] * per_unit) / per_unit
            if run.state[i] and not run.trial[i]:
                note_extinction(run, i, run.time + 1)


def take_generation(run: Eventful) -> bool:
    """Move on to the proposed generation, or else set the status and say no."""
    for i in range(run.size):
        set_line(run, i, run.state[i], run.trial[i])
    run.began, run.length = run.time, 1.0
    return take_step(run, run.time + 1)
