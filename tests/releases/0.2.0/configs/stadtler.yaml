description: Internally rolling schedules with lot-sizing windows, after Stadtler (2003).
# Not checked against the paper; docs/strategies.md says where it departs from it.
formulation: extended  # or plant-location, which takes three times as long
stages:
  - use: stadtler
    length: 4
    step: 2
    relaxed: 2
    setup_time: mean
    bonus: true
