description: Relax-and-fix, then fix-and-optimize. Also the default for a user's own Pyomo model.
formulation: extended
stages:
  - use: relax-fix
    share: 0.5
    windows: forward
  - use: fix-optimize
