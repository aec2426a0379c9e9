"""Tolerances and known differences from R. Nothing here may need Hypothesis or mpmath."""
