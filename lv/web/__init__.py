"""The page. `templates` makes HTML and runs anywhere; most of the rest needs a browser."""
