"""The field's test sets, and their reference values."""
