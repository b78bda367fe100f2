"""Charts, tables and captions made from runs and results, without numpy or matplotlib."""
