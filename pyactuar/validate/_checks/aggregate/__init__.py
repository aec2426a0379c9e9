"""Aggregate claims: R's functions against actuar, and the native methods against references."""
