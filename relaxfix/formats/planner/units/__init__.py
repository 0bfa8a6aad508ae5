"""Numbers with their units, converted to those of the plant."""
