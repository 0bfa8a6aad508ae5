"""Studies: many runs, their store, their statistics and their report."""
