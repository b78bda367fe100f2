"""From typed text to expression trees, and algebra on them. Standard library only."""
