# relaxfix compare --study examples/study.yaml
# Paths start from this file's folder.
instances: [bakery.xlsx]
out: ../study
time_limit: 5
seeds: 2
strategies:
  - fix-optimize
  - costly_items.yaml
  - use: relax-fix
    sweep:
      relax-fix.windows.length: [2, 4]
      relax-fix.windows.step: [1, 2]
