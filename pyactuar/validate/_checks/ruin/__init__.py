"""Checks of the ruin models."""
