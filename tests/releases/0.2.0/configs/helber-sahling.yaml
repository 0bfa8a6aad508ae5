description: Sweeps of product, resource and process subproblems, after Helber and Sahling (2010).
# Not checked against the paper; docs/strategies.md says where it departs from it.
formulation: extended
stages:
  - use: all-setups
  - use: helber-sahling
    variant: 4
    repeat: true
