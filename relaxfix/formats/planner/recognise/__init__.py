"""Which sheet is which table, which column holds what, and which rows count."""
