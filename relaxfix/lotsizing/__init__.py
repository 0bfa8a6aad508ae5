"""The lot-sizing problem: its data, checker and formulations, and the methods made for it."""
