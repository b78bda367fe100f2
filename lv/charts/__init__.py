"""Charts as data (`scene`), the `builders` that make them, and the `backends` that draw them."""
