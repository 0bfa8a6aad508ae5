description: Fix-and-optimize with a neighbourhood from the file beside this one.
stages:
  - use: lot-for-lot
  - use: fix-optimize
    neighbourhoods:
      - {use: "costly_items:CostlyItems", periods: 6}
      - resource
