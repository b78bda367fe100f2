"""The parts of the simulator's screen."""
