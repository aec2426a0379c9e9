"""Claim counts and the catalogue."""
