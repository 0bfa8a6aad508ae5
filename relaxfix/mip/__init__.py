"""A Pyomo model as labelled arrays, its subproblems, and the workers that solve them."""
