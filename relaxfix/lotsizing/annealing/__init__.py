"""Simulated annealing on setup patterns, compiled with numba. See docs/annealing.md."""
