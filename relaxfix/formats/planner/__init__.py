"""The planner's tables: an instance read from them, and written into them.

`calendar/` turns labels into periods, and `units/` cells into amounts. `recognise/` finds an
export's tables, columns and rows. Only `tables/` knows the model.
"""
