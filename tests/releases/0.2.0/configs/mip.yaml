description: The whole model in one piece, as the baseline.
formulation: basic
stages:
  - use: lot-for-lot
  - use: mip
