description: A short anneal, then MIP subproblems around the best plan.
formulation: extended
stages:
  - {use: anneal, share: 0.17}  # any other stage can make the start plan
  - use: fix-optimize
    neighbourhoods: [time-window, item, overtime]
