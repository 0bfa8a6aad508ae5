description: A population of annealed plans, spliced, with MIP subproblems where those fall short.
formulation: extended
stages:
  - {use: bound, share: 0.15, lagrangian_is_enough: true}
  - use: hybrid
