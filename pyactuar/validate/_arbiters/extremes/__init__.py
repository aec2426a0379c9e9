"""High-precision values for evd and the extreme-value methods."""
