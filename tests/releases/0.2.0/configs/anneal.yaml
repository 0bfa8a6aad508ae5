description: Annealing alone, with no solver.
stages:
  - use: anneal
