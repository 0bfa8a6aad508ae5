description: Relax-and-fix, then fix-and-optimize. Also the default for any labelled Pyomo model.
formulation: extended
stages:
  - use: relax-fix
    share: 0.4
    windows: {use: forward, length: 2, step: 2}
  - use: fix-optimize
