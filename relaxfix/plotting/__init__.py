"""Figures of plans and of studies."""
