"""HTML for each component of the page, as pure functions."""
