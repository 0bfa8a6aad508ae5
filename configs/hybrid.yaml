description: A population of annealed plans, spliced and improved by MIP subproblems.
formulation: extended
stages:
  - {use: bound, share: 0.15, lagrangian_is_enough: true}
  - use: hybrid
