"""A Lotka-Volterra laboratory."""
