"""Sweeps, ensembles and fits: many runs of one model. The page runs them in a worker."""
