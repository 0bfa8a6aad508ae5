"""Heuristics for any problem that has a labelled model. Nothing here knows of lot sizing."""
