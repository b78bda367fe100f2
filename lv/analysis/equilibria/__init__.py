"""Finding the equilibria, and classifying them by their eigenvalues."""
