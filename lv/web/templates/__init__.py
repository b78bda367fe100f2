"""HTML for each part of the page, as pure functions."""
