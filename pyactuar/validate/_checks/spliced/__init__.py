"""Spliced laws against their definitions, in R and in high precision."""
