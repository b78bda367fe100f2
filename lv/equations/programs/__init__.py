"""Reads R, Python, MATLAB and Julia by following their data. Nothing is executed.

A front end makes a syntax tree, and the evaluator works through it with symbols for numbers, as far
as the call of a solver or a loop over time. This package is imported only when code is pasted.
"""
