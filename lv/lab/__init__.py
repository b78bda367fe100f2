"""Experiments and figures on numpy and matplotlib. In the browser they run in a worker.

The page imports only the modules that need neither library: `plans`, `results`, `pictures`
and the like.
"""
