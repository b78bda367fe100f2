"""What the equations imply: equilibria, stability, cycles, and how far to trust a run."""
