"""Least-squares fits of any model to observations, with no starting guess."""

from lv.experiments.fitting.job import fit

__all__ = ["fit"]
