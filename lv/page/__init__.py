"""The page's one state, the updates that change it, and what is derived from it. No browser."""
