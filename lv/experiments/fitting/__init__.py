"""Matching a table's columns to species, and least-squares fits with no starting guess.

The page imports the matching, so nothing is imported here: `job.fit` needs numpy.
"""
