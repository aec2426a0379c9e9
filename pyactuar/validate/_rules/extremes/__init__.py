"""Tolerances and known differences for evd and the extreme-value methods."""
