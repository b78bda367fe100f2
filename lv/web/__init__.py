"""The page. `views` makes HTML and runs anywhere; the rest needs a browser."""
