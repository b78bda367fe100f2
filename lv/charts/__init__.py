"""Charts as data (`scene`), and as plain draw lists (`draw`)."""
