"""Knows a cycle of two species from two laps, which may be far longer than a window."""

import numpy as np

from lv.experiments.batch import Batch, Mask, Runs, Turns
from lv.experiments.resting import find_rest

_LEAST_SWING = 1e-2  # of the species' size
_REPEATS = 1e-3  # of the swing
_SETTLING = 0.05
_SATURATED = 0.02  # of the growth that the eigenvalues alone would give


def remember(runs: Runs, turns: Turns) -> None:
    """Bring `runs.laps` up to date with turns that are in order of time."""
    table = runs.laps.reshape(2, 3, -1)
    places = np.ravel_multi_index((turns.is_peak, turns.species, turns.run), runs.laps.shape[2:])
    facts, order = np.array([turns.value, turns.time, turns.beside]), np.arange(len(places))
    last, earlier = np.full((2, table.shape[2]), -1, dtype=np.intp)
    np.maximum.at(last, places, order)
    others = last[places] != order
    np.maximum.at(earlier, places[others], order[others])
    for picks in (earlier, last):
        seen = np.nonzero(picks >= 0)[0]
        table[0][:, seen] = table[1][:, seen]
        table[1][:, seen] = facts[:, picks[seen]]


def encircling(batch: Batch, runs: Runs) -> Mask:
    """The runs that wind inward round a repelling point, or have stopped winding outward."""
    (old, then, _beside), (new, now, beside) = runs.laps
    swing, period = new[1] - new[0], (now - then).min(axis=0)
    widening = np.array([old[0] - new[0], new[1] - old[1]]) / swing
    change = np.abs(widening).max(axis=0)
    inward = (widening < 0).all(axis=0) & (change < _SETTLING)
    wide = swing > _LEAST_SWING * np.where(batch.logged, 1, runs.peak)
    hopeful = wide & (inward | (change < _REPEATS))
    found: Mask = np.zeros(len(runs.cell), dtype=bool)
    which = np.nonzero(hopeful.any(axis=0) & ~batch.gone(runs.carried).any(axis=0))[0]
    if len(which):
        # Where one species turns, the other is on its nullcline, and so near the equilibrium.
        guess = batch.states(beside[0][::-1, which])
        units = np.abs(guess) if batch.logged.all() else runs.peak[:, which]
        rest = find_rest(batch, guess, runs.values[:, which], np.zeros(guess.shape, bool), units)
        low, high = batch.states(new[0][:, which]), batch.states(new[1][:, which])
        circled = hopeful[:, which] & (low < rest.state) & (rest.state < high)
        saturated = change[:, which] < _SATURATED * rest.growth * period[:, which]
        found[which] = rest.repels & (circled & (inward[:, which] | saturated)).any(axis=0)
    return found
