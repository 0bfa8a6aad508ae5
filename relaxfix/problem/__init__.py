"""The lot-sizing problem: instances, plans and the solver-free checker."""
