"""Subproblems of any labelled Pyomo model. Nothing here knows of lot sizing."""
