"""The scenario, its links, and its playback."""
