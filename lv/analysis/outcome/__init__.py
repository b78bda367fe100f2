"""What a run does in the long term: rest, a cycle, chaos or escape."""
