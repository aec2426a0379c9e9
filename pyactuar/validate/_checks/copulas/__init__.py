"""Checks of copulas: the area "copulas" for the laws, and "dependence" for what uses data."""
