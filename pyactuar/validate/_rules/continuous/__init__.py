"""Tolerances for the continuous families, and where R is wrong about them."""
