"""The annealer for small instances without plant rules: an LP gives each move its best lots."""
