description: Build a plan in rolling time windows, as wide as the time allows.
formulation: extended
stages:
  - use: relax-fix
    windows: forward  # or, say, {use: forward, length: 2, step: 1}
