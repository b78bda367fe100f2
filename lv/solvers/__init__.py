"""Runs of a problem: one factory for every method, and why a run stops."""
