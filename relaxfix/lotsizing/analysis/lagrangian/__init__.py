"""A lower bound without a model, in time that grows in line with the plant."""
