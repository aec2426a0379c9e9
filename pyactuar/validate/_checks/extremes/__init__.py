"""Checks of evd and the extreme-value methods."""
