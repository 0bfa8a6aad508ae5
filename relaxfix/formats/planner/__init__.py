"""The planner's tables: an instance read from them, and a plan written into them."""
