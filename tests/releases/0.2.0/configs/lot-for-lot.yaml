description: Make each period's net demand in that period, on overtime where needed.
stages:
  - use: lot-for-lot
