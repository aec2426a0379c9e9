"""Fits, tests of fit and sample statistics."""
