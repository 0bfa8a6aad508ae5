description: Build a plan in rolling time windows, with the later periods relaxed.
formulation: extended
stages:
  - use: relax-fix
    windows: {use: forward, length: 1, step: 1}
    reserve: 0.35
