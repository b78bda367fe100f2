"""Equations in, trajectories out. Standard library only."""
