description: Relax-and-fix, then fix-and-optimize. Also the default for any labelled Pyomo model.
formulation: extended
stages:
  - use: relax-fix
    share: 0.5
    windows: {use: forward, length: 1, step: 1}
  - use: fix-optimize
