"""Systems of equations, with a type for each kind of time, and their linear stability."""
