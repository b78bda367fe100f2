"""The components of the simulator's screen."""
